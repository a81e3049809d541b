// Every neuron model. An export's name is the model's name, and its type gives its parameters'.

export { iaf_psc_alpha, iaf_psc_delta } from "./iaf_psc.ts";
