import { expr, PhysicsObjectCollection } from 'eventloom';
import { fromColumns } from 'eventloom/testing';

// Three massless jets at right angles in the transverse plane, and a muon beside the second.
const columns = {
  Jet_pt: [[10, 40, 90], []],
  Jet_eta: [[0, 0, 0], []],
  Jet_phi: [[0, Math.PI / 2, Math.PI], []],
  Jet_mass: [[0, 0, 0], []],
  Muon_pt: [[10], [20]],
  Muon_eta: [[0], [0]],
  Muon_phi: [[Math.PI / 2 - 0.25], [0]],
  better: [[11, 44, 99], []],
};
const jets = new PhysicsObjectCollection('Jet');
const hard = jets.select((j) => j.pt > 20 && Math.abs(j.eta) < 1);
const close = (...values) => values.map((value) => expect.closeTo(value, 9));

test('every operation gives what it does by hand', async () => {
  const separate = PhysicsObjectCollection.fromColumns({ pt: 'better', phi: 'Jet_phi' });
  const cases = [
    [hard.field('idx'), [1, 2]],
    [jets.select('Jet_pt < 50').field('pt'), [10, 40]],
    [hard.select('[1]').field('pt'), [90]],
    [jets.select(expr`j => j.pt > ${50}`).field('pt'), [90]],
    [jets.removeOverlap('Muon', 0.4).field('idx'), [0, 2]],
    [jets.removeOverlap('Muon', 0.2).field('idx'), [0, 1, 2]],
    [jets.sortBy((j) => -j.pt).field('idx'), [2, 1, 0]],
    [hard.withCorrectedPt('better').field('p4.pt'), [44, 99]],
    [
      hard.withCorrectedKinematics({ pt: (j) => j.pt / 2, mass: 'better' }).field('p4.energy'),
      close(Math.hypot(20, 44), Math.hypot(45, 99)),
    ],
    [hard.withField('ratio', 'better / Jet_pt').field('ratio'), close(1.1, 1.1)],
    [jets.pairs().field('p4.mass'), close(Math.sqrt(800), 60, Math.sqrt(7200))],
    [hard.pairs().field('second'), [1]],
    [hard.crossPairs('Muon').field('first'), [0, 1]],
    [jets.triplets().field('p4.energy'), close(140)],
    [
      separate
        .select((o) => o.pt > 20)
        .withCorrectedPt('Jet_pt')
        .field('p4.py'),
      close(40, 0),
    ],
  ];
  const analyzer = fromColumns(columns).define('n', hard.size()).vary('Jet_pt', { up: 'Jet_pt * 3' });
  cases.forEach(([value], index) => analyzer.define(`c${index}`, value).take(`c${index}`));
  const results = await analyzer.take('n', { variations: true }).run();
  expect(cases.map((_, index) => results.values(`c${index}`))).toEqual(cases.map(([, first]) => [first, []]));
  expect([results.values('n'), results.values('n', { variation: 'up' })]).toEqual([
    [2, 0],
    [3, 0],
  ]);
});

test('a variable of the script is not taken for the column of that name', () => {
  const better = 30;
  expect(() => jets.select((j) => j.pt > better)).toThrow('can\'t see the variable "better"');
});

test('corrections of another length than the collection that was read are an error', async () => {
  const run = fromColumns(columns)
    .define('pt', hard.withCorrectedPt(hard.field('pt')).field('pt'))
    .take('pt')
    .run();
  await expect(run).rejects.toThrow('The corrected pt');
});
