import { readTextFile } from '../../../core/index.js';
import { cachedByFile } from '../../support/file-cache.js';
import { crystalBallQuantile } from '../crystal-ball.js';
import { parseRochesterTables, type RochesterTables } from './read-tables.js';

/** The file gives the scale's parameters, and the quadratic term of the width, in hundredths. */
const PERCENT = 0.01;
const REFERENCE_PT = 45;

function clampedBin(edges: readonly number[], x: number): number {
  let bin = 0;
  while (bin < edges.length - 2 && x >= edges[bin + 1]) bin++;
  return bin;
}

type RochesterFunction = (
  charge: number,
  pt: number,
  eta: number,
  phi: number,
  genPt?: number,
  layers?: number,
  u?: number,
) => number;

/**
 * The Rochester factor on a muon's pt, or its uncertainty. Simulation also takes the matched generator pt (0 for none)
 * and, to smear an unmatched muon, its tracker layers and a uniform random number.
 */
export function rochesterFunction(
  tables: RochesterTables,
  isData: boolean,
  gives: 'factor' | 'uncertainty',
): RochesterFunction {
  const { memberWeights, etaEdges, phiBins, absEtaEdges, fewestLayers, layerBins, scale, resolution, shape } = tables;
  const members = memberWeights.length;
  const evaluated = gives === 'factor' ? 1 : members;
  const scaleStride = scale.length / 4;
  const resolutionStride = resolution.length / 2;
  const shapeStride = shape.length / 6;

  return (charge, pt, eta, phi, genPt = 0, layers = 0, u = 0.5) => {
    const phiBin = Math.max(0, Math.min(((phi + Math.PI) / (2 * Math.PI)) * phiBins, phiBins - 1)) | 0;
    const scaleAt = (isData ? 2 * scaleStride : 0) + (clampedBin(etaEdges, eta) * phiBins + phiBin) * members;
    const absEtaBin = isData ? 0 : clampedBin(absEtaEdges, Math.abs(eta));
    const shapeAt =
      (absEtaBin * layerBins + (Math.max(0, Math.min(layers - fewestLayers, layerBins - 1)) | 0)) * members;
    let nominal = 0;
    let variance = 0;
    // Members mostly share their Crystal Ball, whose quantile is the slow part.
    let alpha = NaN;
    let n = NaN;
    let quantile = 0;

    for (let m = 0; m < evaluated; m++) {
      let k = 1 / (1 + PERCENT * (scale[scaleAt + m] + charge * scale[scaleAt + scaleStride + m] * pt));
      if (!isData) {
        const inSimulation = resolution[absEtaBin * members + m];
        const inData = resolution[absEtaBin * members + resolutionStride + m];
        if (genPt > 0) {
          const x = genPt / (k * pt);
          k *= x / (1 + ((x - 1) * inData) / inSimulation);
        } else if (inData > inSimulation) {
          const at = shapeAt + m;
          if (alpha !== shape[at + 4 * shapeStride] || n !== shape[at + 5 * shapeStride]) {
            alpha = shape[at + 4 * shapeStride];
            n = shape[at + 5 * shapeStride];
            quantile = crystalBallQuantile(u, alpha, n);
          }
          const excess = k * pt - REFERENCE_PT;
          const width = shape[at] + excess * (shape[at + shapeStride] + excess * PERCENT * shape[at + 2 * shapeStride]);
          const x =
            Math.sqrt(inData * inData - inSimulation * inSimulation) * width * shape[at + 3 * shapeStride] * quantile;
          if (x > -1) k /= 1 + x;
        }
      }
      if (m === 0) nominal = k;
      variance += (k - nominal) * (k - nominal) * memberWeights[m];
    }
    return gives === 'factor' ? nominal : Math.sqrt(variance);
  };
}

export const readRochesterTables = cachedByFile((path, place) => parseRochesterTables(readTextFile(path, place), path));
