import type { Encoding, Job, JobNode, JobOutput, Placement, SourceSpec } from '../engine/job.js';
import type { Pixels } from './graph.js';

/** One file to write, or bytes to return. */
export interface OutputRequest extends Encoding, Placement {
  readonly pages: readonly Pixels[];
  readonly layerPixels?: readonly Pixels[];
  readonly metadataSource?: SourceSpec;
  /** An earlier request of the same job that differs only in its placement. */
  readonly sameAs?: OutputRequest;
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

function identityOf(bytes: object): number {
  if (!identities.has(bytes)) identities.set(bytes, identityCount++);
  return identities.get(bytes) as number;
}

function keyOf(args: object): string {
  // A replacer would call Buffer's toJSON first, which copies every byte into an array.
  const values = Object.entries(args).map(([name, value]) => [
    name,
    ArrayBuffer.isView(value) ? identityOf(value) : value,
  ]);
  return JSON.stringify(values);
}

/** Lists a graph's nodes, inputs first. Equal nodes become one, which is how exports come to share a decode. */
class NodeList {
  readonly sources: SourceSpec[] = [];
  readonly nodes: JobNode[] = [];
  readonly keys = new Map<string, number>();
  readonly #visited = new Map<Pixels, number>();
  readonly #sourceIndices = new Map<SourceSpec, number>();

  addSource(source: SourceSpec): number {
    if (!this.#sourceIndices.has(source)) this.#sourceIndices.set(source, this.sources.push(source) - 1);
    return this.#sourceIndices.get(source) as number;
  }

  readonly add = (pixels: Pixels): number => {
    const index = this.#visited.get(pixels) ?? this.#addNew(pixels);
    this.#visited.set(pixels, index);
    return index;
  };

  #addNew({ op, width, height, inputs: pictures, args, source }: Pixels): number {
    const inputs = pictures.map(this.add);
    const sourceIndex = source && this.addSource(source);
    const key = `${op} ${width}x${height} ${inputs} ${sourceIndex} ${keyOf(args)}`;
    const known = this.keys.get(key);
    if (known !== undefined) return known;
    this.keys.set(key, this.nodes.length);
    const node = { op, width, height, inputs, args: op === 'reuse' ? { key: batchWideKeyOf(pictures) } : args };
    return this.nodes.push(sourceIndex === undefined ? node : { ...node, source: sourceIndex }) - 1;
  }
}

function batchWideKeyOf(pictures: readonly Pixels[]): string {
  const list = new NodeList();
  pictures.forEach(list.add);
  return [...list.sources.map(keyOf), ...list.keys.keys()].join('\n');
}

export function buildJob(requests: readonly OutputRequest[], settings: Pick<Job, 'exact' | 'rewrite'> = {}): Job {
  const list = new NodeList();
  const outputs = requests.map(({ pages, layerPixels, metadataSource, sameAs, ...rest }): JobOutput => {
    // First, because the engine estimates a job's memory from its first source.
    const metadata = metadataSource && { metadataSource: list.addSource(metadataSource) };
    const layers = layerPixels && { layerPixels: layerPixels.map(list.add) };
    return {
      ...rest,
      ...metadata,
      ...layers,
      ...(sameAs && { sameAs: requests.indexOf(sameAs) }),
      pages: pages.map(list.add),
    };
  });
  return { ...settings, sources: list.sources, nodes: list.nodes, outputs };
}
