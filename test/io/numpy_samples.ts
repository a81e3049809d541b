// The arrays that fixtures/numpy_fixtures.py also states.

import { encodeNpy, type NumpyArray, type NumpyDType, readNpy } from "saltatory/io";

export const DTYPES = ("bool int8 uint8 int16 uint16 int32 uint32 int64 uint64 " +
  "float16 float32 float64 complex64 complex128 str").split(" ") as NumpyDType[];

export const LAYOUTS = (["little", "big"] as const).flatMap((byteOrder) =>
  ["C", "F"].map((order) => ({
    suffix: `${byteOrder}_${order}`,
    layout: { byteOrder, fortranOrder: order === "F" },
  }))
);

export function sampleValues(dtype: NumpyDType): number[] {
  return Array.from({ length: 24 }, (_, k) => {
    if (dtype === "bool") return Number(k % 3 === 0);
    if (dtype.startsWith("complex")) return [k, (k - 12) / 4];
    return dtype[0] === "u" ? k * 5 : dtype[0] === "i" ? (k - 12) * 5 : (k - 12) / 4;
  }).flat();
}

export function sample(dtype: NumpyDType): Promise<NumpyArray> {
  const data = dtype === "str"
    ? Array.from({ length: 24 }, (_, k) => `µ${k}🧠`)
    : Float64Array.from(sampleValues(dtype));
  return readNpy(encodeNpy({ dtype, shape: [2, 3, 4], data }), { raw: true });
}
