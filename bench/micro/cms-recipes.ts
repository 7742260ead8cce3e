import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readHistogram } from '../../core/index.js';
import { BlockSet } from '../../plugins/golden-json/block-set.js';
import { readCertification } from '../../plugins/golden-json/read-certification.js';
import type { MicroContext, MicroRow } from '../micro.js';

interface Timed<Result> {
  readonly seconds: number;
  readonly result: Result;
}

type Yields = Timed<Record<string, number>>;
interface PeerResults {
  readonly mask: Timed<number>;
  readonly scaleFactors: Yields;
  readonly bTag: Yields;
  readonly payloads: string;
}

const target = { timesAsFast: 1 };

async function measureMask(context: MicroContext, { seconds, result }: Timed<number>): Promise<MicroRow> {
  const mask = new BlockSet(readCertification(join(context.workFolder, 'golden.json')));
  const numbers = new Uint32Array(new Uint8Array(readFileSync(join(context.workFolder, 'blocks.u32'))).buffer);
  const size = numbers.length / 2;
  const passes = new Uint8Array(size);
  const ours = await context.time(() => {
    for (let i = 0; i < size; i++) passes[i] = mask.has(numbers[i], numbers[size + i]) ? 1 : 0;
  });
  const kept = passes.reduce((sum, pass) => sum + pass, 0);
  if (kept !== result) throw new Error(`The mask keeps ${kept} events, and coffea's ${result}`);
  return {
    what: `Luminosity mask, ${size.toLocaleString('en')} events`,
    ours,
    peer: { name: 'coffea', seconds },
    target,
  };
}

/** Both sides read the file. Ours is a whole command, and the peer's time leaves out starting Python. */
async function measureWeights(context: MicroContext, what: string, keys: object, peer: Yields): Promise<MicroRow> {
  const config = { fileList: 'events.root', metaFile: 'meta.root', threads: 1, ...keys };
  writeFileSync(join(context.workFolder, 'weights.yaml'), JSON.stringify(config));
  const ours = await context.time(() => context.eventloom('run', 'weights.yaml'));
  for (const [path, expected] of Object.entries(peer.result)) {
    const found = (await readHistogram(join(context.workFolder, 'meta.root'), path)).sumw[1];
    if (!(Math.abs(found / expected - 1) < 1e-9)) throw new Error(`${path}: ${found} against coffea's ${expected}`);
  }
  return { what, ours, peer: { name: 'coffea with correctionlib', seconds: peer.seconds }, target };
}

export async function measure(context: MicroContext): Promise<MicroRow[]> {
  const size = context.quick ? 20_000 : 2_000_000;
  const peer = (await context.python('cms-recipes.py', context.workFolder, String(size))) as PeerResults;
  const payload = (name: string): string => join(peer.payloads, name);
  const scaleFactors = {
    preset: ['cms-pileup', 'cms-muons'],
    pileupFile: payload('pileup.json'),
    muonFile: ['early', 'late'].map((period) => ({ file: payload(`muon-${period}.json`), lumi: 1 })),
    muonObjects: 'Muon',
    muonId: 'NUM_MediumID_DEN_TrackerMuons',
    muonIso: 'NUM_TightRelIso_DEN_MediumID',
  };
  const bTagConfig = {
    jets: 'Jet',
    score: 'score',
    workingPoints: ['L', 'M'],
    method: '1a',
    file: payload('btagging.json'),
    tagger: 'deepJet',
    mapFile: payload('btag-maps.json'),
    mapName: 'btag_ttbar_2018',
  };
  const events = `with variations, ${size.toLocaleString('en')} events`;
  return [
    await measureMask(context, peer.mask),
    await measureWeights(context, `Pileup and muon weights in two periods, ${events}`, scaleFactors, peer.scaleFactors),
    await measureWeights(context, `b-tag weight at two working points, ${events}`, { bTagConfig }, peer.bTag),
  ];
}
