/** Seeded random numbers, from the small fast counting generator sfc32. */
export class Random {
  private a = 0;
  private b: number;
  private c = 0x9e3779b9 | 0;
  private counter = 1;

  constructor(seed: number) {
    this.b = seed | 0;
    for (let i = 0; i < 16; i++) this.uniform();
  }

  /** Never equal to a limit. */
  uniform(lower = 0, upper = 1): number {
    const bits = (this.a + this.b + this.counter++) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + bits) | 0;
    return lower + ((upper - lower) * ((bits >>> 0) + 0.5)) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  angle(): number {
    return this.uniform(-Math.PI, Math.PI);
  }

  normal(mean: number, sigma: number): number {
    return mean + sigma * Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(this.angle());
  }

  exponential(mean: number): number {
    return -mean * Math.log(this.uniform());
  }

  poisson(mean: number): number {
    let count = 0;
    for (let time = this.exponential(1); time < mean; time += this.exponential(1)) count++;
    return count;
  }

  /** A resonance's mass, between two limits. */
  breitWigner(mass: number, width: number, lower: number, upper: number): number {
    const [from, to] = [lower, upper].map((limit) => Math.atan((2 * (limit - mass)) / width));
    return mass + (width / 2) * Math.tan(this.uniform(from, to));
  }
}
