import type { ManagerClass } from '../core/index.js';

/** In the order in which they initialize, which is the order of their cuts. */
export const BUILT_IN_MANAGERS: readonly ManagerClass[] = [
];
