export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function polar(size: number, angle: number): Complex {
  return { re: size * Math.cos(angle), im: size * Math.sin(angle) };
}

export function plus(a: Complex, b: Complex, weight = 1): Complex {
  return { re: a.re + weight * b.re, im: a.im + weight * b.im };
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function over(a: Complex, b: Complex): Complex {
  const size = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / size, im: (a.im * b.re - a.re * b.im) / size };
}

export function conjugate(a: Complex): Complex {
  return { re: a.re, im: -a.im };
}

/** Σ coefficients[n] zⁿ, by Horner's rule. */
export function polynomialAt(coefficients: Float64Array, z: Complex): Complex {
  let re = 0;
  let im = 0;
  for (let n = coefficients.length - 1; n >= 0; n--) {
    const next = re * z.re - im * z.im + coefficients[n];
    im = re * z.im + im * z.re;
    re = next;
  }
  return { re, im };
}

/** Replaces x by Σ_j x_j exp(2πi·jn/N) for each n: a radix-2 fast Fourier transform. N must be a power of two. */
export function fourierSynthesis(re: Float64Array, im: Float64Array): void {
  const size = re.length;
  for (let i = 1, j = 0; i < size; i++) {
    let bit = size >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  const [cos, sin] = [new Float64Array(size / 2), new Float64Array(size / 2)];
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      cos[k] = Math.cos((Math.PI * k) / half);
      sin[k] = Math.sin((Math.PI * k) / half);
    }
    for (let block = 0; block < size; block += 2 * half) {
      for (let k = 0, a = block, b = block + half; k < half; k++, a++, b++) {
        const turnedRe = re[b] * cos[k] - im[b] * sin[k];
        const turnedIm = re[b] * sin[k] + im[b] * cos[k];
        re[b] = re[a] - turnedRe;
        im[b] = im[a] - turnedIm;
        re[a] += turnedRe;
        im[a] += turnedIm;
      }
    }
  }
}
