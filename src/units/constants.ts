// The units that scripts use most. `parseUnit` gives every other prefix and spelling.

import { standardUnit } from "./catalogue.ts";
import type { Unit } from "./unit.ts";

/** The metre. */
export const metre: Unit = standardUnit("metre");
/** The metre. */
export const meter: Unit = standardUnit("meter");
/** The kilogram. */
export const kilogram: Unit = standardUnit("kilogram");
/** The gram. */
export const gram: Unit = standardUnit("gram");
/** The second. */
export const second: Unit = standardUnit("second");
/** The ampere. */
export const amp: Unit = standardUnit("amp");
/** The ampere. */
export const ampere: Unit = standardUnit("ampere");
/** The kelvin. */
export const kelvin: Unit = standardUnit("kelvin");
/** The mole. */
export const mole: Unit = standardUnit("mole");
/** The candela. */
export const candela: Unit = standardUnit("candela");
/** The radian. */
export const radian: Unit = standardUnit("radian");
/** The steradian. */
export const steradian: Unit = standardUnit("steradian");
/** The hertz. */
export const hertz: Unit = standardUnit("hertz");
/** The hertz. */
export const Hz: Unit = standardUnit("Hz");
/** The newton. */
export const newton: Unit = standardUnit("newton");
/** The pascal. */
export const pascal: Unit = standardUnit("pascal");
/** The joule. */
export const joule: Unit = standardUnit("joule");
/** The watt. */
export const watt: Unit = standardUnit("watt");
/** The coulomb. */
export const coulomb: Unit = standardUnit("coulomb");
/** The volt. */
export const volt: Unit = standardUnit("volt");
/** The farad. */
export const farad: Unit = standardUnit("farad");
/** The ohm. */
export const ohm: Unit = standardUnit("ohm");
/** The siemens. */
export const siemens: Unit = standardUnit("siemens");
/** The weber. */
export const weber: Unit = standardUnit("weber");
/** The tesla. */
export const tesla: Unit = standardUnit("tesla");
/** The henry. */
export const henry: Unit = standardUnit("henry");
/** The lumen. */
export const lumen: Unit = standardUnit("lumen");
/** The lux. */
export const lux: Unit = standardUnit("lux");
/** The becquerel. */
export const becquerel: Unit = standardUnit("becquerel");
/** The gray. */
export const gray: Unit = standardUnit("gray");
/** The sievert. */
export const sievert: Unit = standardUnit("sievert");
/** The katal. */
export const katal: Unit = standardUnit("katal");
/** The litre. */
export const litre: Unit = standardUnit("litre");
/** The litre. */
export const liter: Unit = standardUnit("liter");
/** One mole per litre. */
export const molar: Unit = standardUnit("molar");
/** The minute. */
export const minute: Unit = standardUnit("minute");
/** The hour. */
export const hour: Unit = standardUnit("hour");
/** The millisecond. */
export const ms: Unit = standardUnit("ms");
/** The microsecond. */
export const us: Unit = standardUnit("us");
/** The kilohertz. */
export const kHz: Unit = standardUnit("kHz");
/** The millivolt. */
export const mV: Unit = standardUnit("mV");
/** The millivolt. */
export const mvolt: Unit = standardUnit("mvolt");
/** The microvolt. */
export const uV: Unit = standardUnit("uV");
/** The kilovolt. */
export const kvolt: Unit = standardUnit("kvolt");
/** The milliampere. */
export const mA: Unit = standardUnit("mA");
/** The milliampere. */
export const mamp: Unit = standardUnit("mamp");
/** The microampere. */
export const uA: Unit = standardUnit("uA");
/** The nanoampere. */
export const nA: Unit = standardUnit("nA");
/** The picoampere. */
export const pA: Unit = standardUnit("pA");
/** The millisiemens. */
export const mS: Unit = standardUnit("mS");
/** The microsiemens. */
export const uS: Unit = standardUnit("uS");
/** The microsiemens. */
export const usiemens: Unit = standardUnit("usiemens");
/** The nanosiemens. */
export const nS: Unit = standardUnit("nS");
/** The picosiemens. */
export const pS: Unit = standardUnit("pS");
/** The microfarad. */
export const uF: Unit = standardUnit("uF");
/** The nanofarad. */
export const nF: Unit = standardUnit("nF");
/** The picofarad. */
export const pF: Unit = standardUnit("pF");
/** The kilohm. */
export const kohm: Unit = standardUnit("kohm");
/** The megohm. */
export const Mohm: Unit = standardUnit("Mohm");
/** The gigohm. */
export const Gohm: Unit = standardUnit("Gohm");
/** The centimetre. */
export const cm: Unit = standardUnit("cm");
/** The centimetre. */
export const cmeter: Unit = standardUnit("cmeter");
/** The millimetre. */
export const mm: Unit = standardUnit("mm");
/** The micrometre. */
export const um: Unit = standardUnit("um");
/** One millimole per litre. */
export const mM: Unit = standardUnit("mM");
/** One micromole per litre. */
export const uM: Unit = standardUnit("uM");
/** One nanomole per litre. */
export const nM: Unit = standardUnit("nM");
