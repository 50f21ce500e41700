export { alphaCoefficients, logAlphaCoefficients } from "./alpha.js";
export { alphaGradient, alphaHessian } from "./derivatives.js";
export { type AlphaTerm, alphaPolynomial } from "./polynomial.js";
