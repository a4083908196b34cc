import type { TreeNode } from '../state/tree.js';
import type { Landmark } from './landmark.js';
import type { Landing } from './route.js';

/**
 * The routes of the last reload, as they were written down. The next reload starts from these and not from what
 * became of them, so an edit that is taken back gives the old tree back.
 */
export class LastReload {
  /** How many ways went on from each route's end, and the far end of the path, to tell whether the user has moved on. */
  private readonly ways: ReadonlyMap<Landing, number>;
  private readonly farEnd: TreeNode;

  constructor(
    private readonly landings: readonly Landing[],
    /** The route that the user was on, where they were on it, and where that has put them. */
    private readonly main: Landing,
    private readonly position: Landmark,
    private readonly shown: TreeNode,
  ) {
    this.ways = new Map(landings.map((landing) => [landing, landing.end.children.length]));
    this.farEnd = shown.farEnd();
  }

  /** The routes that do not fit the program as it is now. */
  get setAside(): Landing[] {
    return this.landings.filter(({ misfit }) => misfit !== undefined);
  }

  /** All but those that fit and that the user has played on from: a longer path now holds each of them. */
  get worthKeeping(): Landing[] {
    const isExtended = (landing: Landing): boolean => landing.end.children.length !== this.ways.get(landing);
    return this.landings.filter((landing) => landing.misfit !== undefined || !isExtended(landing));
  }

  /** The route that a user at `node` is following, if it is one of these. */
  landingThrough(node: TreeNode): Landing | undefined {
    const farEnd = node.farEnd();
    const isOnMain = farEnd === this.farEnd && this.worthKeeping.includes(this.main);
    return isOnMain ? this.main : this.landings.findLast(({ end }) => end === farEnd);
  }

  /** Where the user was before the reload, unless they have moved since. */
  positionAt(node: TreeNode): Landmark | undefined {
    return node === this.shown && this.landingThrough(node) === this.main ? this.position : undefined;
  }

  /** The whole trace of the route that the user follows, if they stand where it stops fitting. */
  traceSetAsideAt(node: TreeNode): string | undefined {
    const landing = this.landingThrough(node);
    return landing?.misfit !== undefined && landing.end === node ? landing.route.trace : undefined;
  }
}
