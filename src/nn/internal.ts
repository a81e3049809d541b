// What other folders need to build layers and optimisers of their own.

export { parametersOf } from "./gradients.ts";
export { arrayMaker, LAYER_OPTIONS, parameterClass, streamOf } from "./initial_value.ts";
export { membersOf } from "./module.ts";
