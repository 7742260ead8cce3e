import { join } from 'node:path';
import { doubtAboutNames } from '../../../plugins/model/feature-names.js';
import { scratch } from '../../support/environment.js';
import { scoreFile } from './support.js';

test.each([
  ['met, njet', 'MET_pt, nJet'],
  ['lead_pt, ht', 'leadPt, Sum(Jet_pt)'],
  ['muon_pt, muon_eta', 'pt, eta'],
  ['f0, Column_1', 'met, ht'],
  ['lead, sub', 'Muon_pt[0], Muon_pt[1]'],
])('features called %s may be given as %s', (names, given) => {
  expect(doubtAboutNames(names.split(', '), given.split(', '))).toBeUndefined();
});

test.each([
  ['met, mjj', 'met, ht', 'ht as "mjj".'],
  ['pt, eta', 'Muon_eta[0], Muon_pt[0]', 'Muon_eta[0] as "pt", Muon_pt[0] as "eta".'],
  ['jet1_pt, jet2_pt', 'Jet2Pt, Jet1Pt', 'features: { jet1_pt: Jet2Pt, jet2_pt: Jet1Pt }'],
])('features called %s are doubted as %s', (names, given, message) => {
  expect(doubtAboutNames(names.split(', '), given.split(', '))).toContain(message);
});

test.each([
  ['m.pt', 'PK\x03\x04 m/data.pkl m/constants.pkl', /TorchScript[^]*torch.onnx.export\(model, \(torch.zeros\(2, 2\)/],
  ['m.pt', 'PK\x03\x04 m/data.pkl', /torch.save[^]*load_state_dict/],
  ['m.pt2', 'PK\x03\x04 m/archive_format', /torch.export.load\(".*m.pt2"\)/],
  ['m.keras', 'PK\x03\x04 config.json model.weights.h5', /Keras[^]*load_model\(".*m.keras"[^]*format="onnx"/],
  ['m.h5', Buffer.from('\x89HDF model_config', 'latin1'), /Keras model[^]*format="onnx"/],
  ['m.h5', Buffer.from('\x89HDF', 'latin1'), /without a whole Keras model/],
  ['m/saved_model.pb', '\x08\x01\x12', /SavedModel[^]*"--saved-model", ".*\/m",/],
  ['it"s.cbm', 'CBM1', /CatBoost[^]*it\\"s.cbm"\).save_model/],
  ['m.json', '{"features_info": {}}', /CatBoost[^]*format="json"/],
])('%s %#: is named, with the lines that export it', async (name, content, message) => {
  await expect(scoreFile(join(scratch({ [name]: content }), name), [[1], [2]])).rejects.toThrow(message);
});

test('a SavedModel is known by its folder', async () => {
  await expect(scoreFile(join(scratch({ 'm/saved_model.pb': '' }), 'm'), [[1]])).rejects.toThrow(/SavedModel/);
});
