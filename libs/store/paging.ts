/** Keyset paging: `after` is the key of the last item already seen, so arriving rows never shift a page. */
export interface PageRequest {
  limit: number;
  after?: string | undefined;
}

/** From `from`, up to but not including `to`. */
export interface TimeRange {
  from?: Date | undefined;
  to?: Date | undefined;
}

export interface Page<T> {
  items: T[];
  /** The next page's `after`; null on the last page. */
  after: string | null;
}

/** `rows` must have been fetched with one more than the limit, which tells whether more follow. */
export function pageOf<Row, Item>(
  rows: Row[],
  { limit }: PageRequest,
  keyOf: (row: Row) => string,
  itemOf: (row: Row) => Item,
): Page<Item> {
  const shown = rows.slice(0, limit);
  return { items: shown.map(itemOf), after: rows.length > limit ? keyOf(shown.at(-1)!) : null };
}

/** Prisma arguments for a page of a table in the order of its text id. */
export function pageById({ limit, after }: PageRequest): {
  where: { id?: { gt: string } };
  orderBy: { id: 'asc' };
  take: number;
} {
  return { where: after === undefined ? {} : { id: { gt: after } }, orderBy: { id: 'asc' }, take: limit + 1 };
}
