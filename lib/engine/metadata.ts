export type TagValue = string | number | readonly string[];

/** What a file says of its picture, wherever it says it: in EXIF, XMP, IPTC or a PNG text. */
export interface ImageMetadata {
  readonly title?: string;
  readonly description?: string;
  readonly creator?: readonly string[];
  readonly copyright?: string;
  readonly credit?: string;
  readonly keywords?: readonly string[];
  /** From 1 to 5 stars; 0 for none, and -1 for a rejected picture. */
  readonly rating?: number;
  /** When it was taken, in ISO 8601 and as exact as the file has it. */
  readonly date?: string;
  /** By name: `LensModel` of EXIF, `xmp:Label`, `iptc:City`, `text:Comment`. */
  readonly tags: Readonly<Record<string, TagValue>>;
}

/** A change to an output's metadata. No values remove the field or tag. */
export interface MetadataEdit {
  readonly name: string;
  readonly values: readonly string[];
  /** Keeps the values that a list has. */
  readonly adds?: boolean;
}
