/**
 * The sets of nodes that depend on each other in a circle, by Tarjan's method. A node that depends on
 * itself alone is a set of one. There is no recursion, as a network's chains can be long.
 */
export function cyclesOf<Node>(
  nodes: Iterable<Node>,
  next: (node: Node) => readonly Node[],
): Node[][] {
  const cycles: Node[][] = [];
  /** For each node seen, its place in `open`, or Infinity once its set is known. */
  const places = new Map<Node, number>();
  const open: Node[] = [];
  const path: { node: Node; targets: readonly Node[]; done: number; lowest: number }[] = [];
  const enter = (node: Node): void => {
    places.set(node, open.length);
    path.push({ node, targets: next(node), done: 0, lowest: open.push(node) - 1 });
  };
  for (const root of nodes) {
    if (!places.has(root)) enter(root);
    while (path.length > 0) {
      const top = path.at(-1)!;
      if (top.done < top.targets.length) {
        const target = top.targets[top.done++];
        if (places.has(target)) top.lowest = Math.min(top.lowest, places.get(target)!);
        else enter(target);
        continue;
      }
      path.pop();
      if (top.lowest < places.get(top.node)!) {
        path.at(-1)!.lowest = Math.min(path.at(-1)!.lowest, top.lowest);
        continue;
      }
      const members = open.splice(top.lowest);
      for (const member of members) places.set(member, Infinity);
      if (members.length > 1 || top.targets.includes(top.node)) cycles.push(members);
    }
  }
  return cycles;
}
