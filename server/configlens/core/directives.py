"""The start of a `# configlens:` comment, in every way that people and their editors write it."""

_GAP = r"(?:[^\S\r\n]|[\u200b\ufeff])*+"
# This is a pattern for what follows the comment's mark. Any spelling but the usual one must be
# followed by a setting or by nothing, so that a sentence about configlens is not taken for one.
DIRECTIVE = (
    rf"{_GAP}(?:configlens:"
    rf"|(?i:configlens){_GAP}:(?={_GAP}(?:[\w-]+=|ignore\b|[\r\n]|\Z))"
    rf"|(?i:configlens)(?=[ \t]+(?:schema|profile|mode|dialect|framework)=))"
)
