// What a Markdown page names: links, and code that may be a path or a command.

export interface Mention {
  /** `span` is inline code. `shell` is a line in a fenced shell block. */
  kind: 'link' | 'span' | 'shell';
  text: string;
  line: number;
}

const IGNORE_MARK = 'doctor:ignore';
const LONGEST_LINE = 10_000;
const SHELLS = /^(|sh|bash|zsh|shell|console|powershell|pwsh)$/;
const SPAN = /(?<![`\\])(`+)(?!`)(.+?)(?<!`)\1(?!`)/g;
const LINKS = [
  /(?<!\\)\]\(\s*(?:<([^<>]*)>|((?:[^\s()]|\([^\s()]*\))+))(?:\s+["'(][^)]*)?\s*\)/g,
  /^ {0,3}\[(?!\^)[^\]]+\]:\s*(?:<([^<>]*)>|(\S*[./#]\S+))(?:\s+["'(].*)?\s*$/g,
  /<(?:a|img)\s[^<>]*?\b(?:href|src)=(?:"([^"]*)"|'([^']*)')/gi,
];

interface Line {
  text: string;
  line: number;
  /** The language of the fenced block that it lies in. */
  fenced?: string;
}

/** The lines of a page, without its frontmatter and fence marks. */
function linesOf(page: string): Line[] {
  const blanked = page.replace(/^---\n[\s\S]*?\n---\n/, (frontmatter) => frontmatter.replace(/.+/g, ''));
  let open: { fence: string; language: string } | undefined;
  return blanked.split('\n').flatMap((whole, index) => {
    const text = whole.slice(0, LONGEST_LINE);
    const [, fence, language = ''] = /^[\s>]*(`{3,}(?![^`]*`)|~{3,})\s*([\w-]*)/.exec(text) ?? [];
    if (!fence || (open && (language || !fence.startsWith(open.fence)))) return { text, line: index + 1, fenced: open?.language };
    open = open ? undefined : { fence, language };
    return [];
  });
}

/** Generated blocks and comments are left out, and so is a line that holds `doctor:ignore`. */
export function mentionsIn(page: string): Mention[] {
  let skippingTo: string | undefined;
  return linesOf(page).flatMap(({ text, line, fenced }): Mention[] => {
    if (skippingTo) {
      if (text.includes(skippingTo)) skippingTo = undefined;
      return [];
    }
    if (text.includes(IGNORE_MARK)) return [];
    if (fenced !== undefined) return SHELLS.test(fenced) ? [{ kind: 'shell', text: text.trim().replace(/^\$ /, ''), line }] : [];
    if (text.startsWith('<!-- metarepo:begin')) skippingTo = '<!-- metarepo:end';
    const spans: string[] = [];
    const [prose = '', unclosed] = text
      .replace(SPAN, (_span, _ticks, code: string) => ` ${spans.push(code.trim()) - 1}\0`)
      .replace(/<!--.*?-->/g, '')
      .split('<!--');
    if (unclosed !== undefined) skippingTo = '-->';
    const links = LINKS.flatMap((pattern) => [...prose.matchAll(pattern)].map(([, one, other]) => one ?? other ?? ''));
    // A link's label often repeats its target.
    const shown = [...prose.matchAll(/ (\d+)\0(?!\]\()/g)].map(([, index]) => spans[Number(index)] ?? '');
    return [
      ...links.map((link): Mention => ({ kind: 'link', text: link, line })),
      ...shown.map((span): Mention => ({ kind: 'span', text: span, line })),
    ];
  });
}

/** Only letters and digits count, since hosts differ in how they make an anchor from the rest. */
export const anchorKey = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** The keys of the anchors that a page offers. */
export function anchorsIn(page: string): Set<string> {
  const lines = linesOf(page).filter(({ fenced }) => fenced === undefined);
  const anchors = lines.flatMap(({ text }, index) => {
    const isUnderlined = /^ {0,3}(=+|-+)\s*$/.test(lines[index + 1]?.text ?? '');
    const heading = /^[\s>]*#{1,6}\s+(.*)/.exec(text)?.[1] ?? (isUnderlined ? text : '');
    const named = [...text.matchAll(/\b(?:id|name)=["']([^"']+)|\{#([^}]+)\}/g)].map(([, id, custom]) => id ?? custom ?? '');
    return [heading.replace(/!\[[^\]]*\]|\]\([^)]*\)|\([^)]*\/[^)]*\)|<\/?a\b[^>]*>/g, ''), heading, ...named];
  });
  return new Set(anchors.map(anchorKey));
}
