// The C that every kernel starts with.

import { WAIT_MILLISECONDS } from "../ir/mod.ts";
import type { Target } from "./registers.ts";

const SCALARS = {
  i8: "signed char",
  u8: "unsigned char",
  i16: "short",
  u16: "unsigned short",
  i32: "int",
  u32: "unsigned",
  i64: "long long",
  u64: "unsigned long long",
  f32: "float",
  f64: "double",
};

/** The types of scalars and vectors. */
export function typeDefinitions({ bytes }: Target): string {
  const definitions = Object.entries(SCALARS).flatMap(([name, type]) => [
    `typedef ${type} ${name};`,
    ...[bytes / 8, bytes / 4].flatMap((width) => {
      const size = `vector_size(${width} * sizeof(${name}))`;
      return [
        `typedef ${name} ${name}x${width} __attribute__((${size}));`,
        `typedef ${name} unaligned_${name}x${width} __attribute__((${size}, aligned(1)));`,
      ];
    }),
  ]);
  return `${definitions.join("\n")}
#define BITCAST(From, To, value) (((union { From from; To to; }){ .from = (value) }).to)`;
}

/** Sleeping and waking. Where there is no futex, a wait is a short nap. */
export const WAITING = `#include <time.h>
#ifdef __linux__
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>
static i32 wait_on(i32 *address, i32 value) {
  struct timespec limit = { 0, ${WAIT_MILLISECONDS * 1e6} };
  return syscall(SYS_futex, address, FUTEX_WAIT_PRIVATE, value, &limit, 0, 0);
}
static i32 wake_all(i32 *address) {
  return syscall(SYS_futex, address, FUTEX_WAKE_PRIVATE, 0x7fffffff, 0, 0, 0);
}
#else
static i32 wait_on(i32 *address, i32 value) {
  struct timespec nap = { 0, 50000 };
  for (int naps = 0; naps < ${WAIT_MILLISECONDS * 20}; naps++) {
    if (__atomic_load_n(address, __ATOMIC_SEQ_CST) != value) break;
    nanosleep(&nap, 0);
  }
  return 0;
}
static i32 wake_all(i32 *address) { return 0; }
#endif`;

/** The kernel is left at once if the host function is missing, or threw and so gave -1. */
export const HOSTING = `#include <setjmp.h>
static __thread f64 (*host)(u32);
static __thread jmp_buf way_out;
static u32 call_host(u32 value) {
  f64 result = host ? host(value) : -1;
  if (result < 0) _longjmp(way_out, 1);
  return (u32)result;
}`;
