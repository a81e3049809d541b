// What other folders need of event matrices, and users do not.

export { matrixData } from "./matrix.ts";
