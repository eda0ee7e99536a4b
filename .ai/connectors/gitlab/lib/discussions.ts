import type { Http } from '../../shared/http.js';
import type { Thread } from '../../shared/reviews.js';
import { take } from '../../shared/text.js';

interface Note {
  body: string;
  system?: boolean;
  author?: { username: string };
  created_at?: string;
  resolvable?: boolean;
  resolved?: boolean;
  resolved_at?: string | null;
  position?: { new_path?: string; new_line?: number | null; old_line?: number | null };
}

/** What people wrote on a merge request or an issue, without GitLab's own notes. */
export async function discussionOf(http: Http, path: string): Promise<{ threads: Thread[]; note?: string }> {
  const { items, more } = await take(http.list<{ notes?: Note[] }>(`${path}/discussions`), 2000);
  const threads = items.flatMap((discussion): Thread[] => {
    const notes = (discussion.notes ?? []).filter(({ system }) => !system);
    if (!notes[0]) return [];
    const { position, resolvable, resolved, resolved_at } = notes[0];
    const comments = notes.map(({ author, created_at, body }) => ({ author: author?.username, created: created_at, body }));
    const line = position?.new_line ?? position?.old_line ?? undefined;
    return [{ path: position?.new_path, line, resolved: resolvable ? (resolved ?? !!resolved_at) : undefined, comments }];
  });
  return { threads, note: more ? 'Only the first 2000 threads were read.' : undefined };
}
