import { quote } from "../../io/text.js";
import {
  type Description,
  DIRGEN_PARAMETERS,
  type FailOnLine,
  type Handler,
  type HandlerKind,
  type Route,
  type Segment,
} from "./description.js";

/** A file or a directory. Routes that differ only in their variables' names share one. */
export class RouteNode {
  readonly fixed = new Map<string, RouteNode>();
  variable?: RouteNode;
  /** The route that ends here; none for a directory that is only implied. */
  route?: Route;
  /** The first route that goes on from here. */
  routeBelow?: Route;
  readonly handlers = new Map<HandlerKind, Handler>();
  readonly variableCount: number;

  constructor(
    /** None for a variable. */
    readonly name: string | undefined,
    readonly parent?: RouteNode,
  ) {
    this.variableCount = (parent?.variableCount ?? 0) + (name === undefined ? 1 : 0);
  }

  get isDirectory(): boolean {
    return (
      !this.route || !!this.routeBelow || this.route.path.endsWith("/") || this.handlers.has("ls")
    );
  }

  /** The child for `segment`, which is made if it is new. */
  child({ name, isVariable }: Segment): RouteNode {
    if (isVariable) {
      this.variable ??= new RouteNode(undefined, this);
      return this.variable;
    }
    const child = this.fixed.get(name) ?? new RouteNode(name, this);
    this.fixed.set(name, child);
    return child;
  }
}

function addRoute(root: RouteNode, route: Route, failOn: FailOnLine): RouteNode {
  let node = root;
  for (const segment of route.segments) {
    node.routeBelow ??= route;
    node = node.child(segment);
  }
  if (node.route) {
    const cause = `${quote(route.path)} repeats the route of line ${node.route.line}`;
    failOn(route.line, `${cause}; keep its handlers under one`);
  }
  node.route = route;
  return node;
}

function addHandler(node: RouteNode, handler: Handler, failOn: FailOnLine): void {
  const { kind, line, route } = handler;
  const first = node.handlers.get(kind);
  if (first) {
    const cause = `${quote(route.path)} already has ${kind}{, on line ${first.line}`;
    failOn(line, `${cause}; keep one`);
  }
  const clash = kind === "ls" && route.variables.find((name) => DIRGEN_PARAMETERS.includes(name));
  if (clash) {
    const cause = `the variable ${quote(clash)} clashes with a parameter of ls{ on line ${line}`;
    failOn(route.line, `${cause}; rename it`);
  }
  node.handlers.set(kind, handler);
}

function checkFileOrDirectory(node: RouteNode, failOn: FailOnLine): void {
  const io = node.handlers.get("r") ?? node.handlers.get("w");
  if (!io || !node.isDirectory) return;
  const cause = `${io.kind}{ makes ${quote(io.route.path)} a file`;
  const child = node.routeBelow;
  const lister = node.handlers.get("ls");
  if (child) {
    const rest = `but line ${child.line} gives it children; move it to a route of its own`;
    failOn(io.line, `${cause}, ${rest}`);
  }
  if (lister) {
    failOn(io.line, `${cause}, but ls{ on line ${lister.line} lists it; keep one of them`);
  }
  failOn(io.line, `${cause}, but a last / means a directory; end the route with a name`);
}

/** Every node, breadth first: the root is first, and a directory's fixed children are adjacent. */
export function buildRouteTree({ routes, blocks }: Description, failOn: FailOnLine): RouteNode[] {
  const root = new RouteNode("/");
  const handlers = new Map<Route, Handler[]>(routes.map((route) => [route, []]));
  for (const block of blocks) if (block.kind !== "%") handlers.get(block.route)?.push(block);
  for (const [route, own] of handlers) {
    const node = addRoute(root, route, failOn);
    for (const handler of own) addHandler(node, handler, failOn);
  }

  const nodes = [root];
  for (const node of nodes) {
    checkFileOrDirectory(node, failOn);
    for (const child of node.fixed.values()) nodes.push(child);
    if (node.variable) nodes.push(node.variable);
  }
  return nodes;
}
