#include "draw/glyph.h"

#include <stddef.h>

static const struct {
    const wchar_t *codes;
    const char *spelling;
} spellings[] = {
    {L"γ", "gamma"}, {L"η", "eta"},   {L"ξ", "xi"},     {L"ω", "w"},    {L"°", "deg"},
    {L"ζ", "zeta"},  {L"α", "alpha"}, {L"ρ", "rho"},    {L"φ", "phi"},  {L"Σ", "sum"},
    {L"ℓ", "l"},     {L"∞", "inf"},   {L"✓", "ok"},     {L"≤", "<="},   {L"≥", ">="},
    {L"≈", "~"},     {L"…", "~"},     {L"─━−–—┄", "-"}, {L"│┃‖▏", "|"}, {L"┊▒", ":"},
    {L"×✗", "x"},    {L"·░", "."},    {L"●•◐◓◑◒", "*"}, {L"○", "o"},    {L"◆", "@"},
    {L"◇", "%"},     {L"█▇■▐", "#"},  {L"▓", "="},      {L"▀ᵀ‘’", "'"}, {L"▄", ","},
    {L"▸▶↗↘⟩", ">"}, {L"◂◀↖↙⟨", "<"}, {L"→", "->"},     {L"←", "<-"},   {L"⇄", "<>"},
    {L"±", "+-"},    {L"↑▴▲", "^"},   {L"↓▾▼", "v"},    {L"“”", "\""},  {L"╭╮╰╯├┤┬┴┼└┌┏┓┗┛╶", "+"},
    {L"₀", "0"},     {L"₁", "1"},     {L"₂²", "2"},     {L"╱", "/"},    {L"╲", "\\"},
    {L"□", "P"},     {L"↕", "I"},
};

static glyph spelt(wchar_t code)
{
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        if (!wcschr(spellings[i].codes, code))
            continue;
        glyph result = {.width = 1};
        for (const char *letter = spellings[i].spelling; *letter; letter++)
            result.codes[result.count++] = (unsigned char)*letter;
        return result;
    }
    return (glyph){{L'?'}, 1, 1};
}

/* Joiners and direction marks, which would reorder or merge the cells around them. */
static bool steers_text(wchar_t code)
{
    return (code >= 0x200b && code <= 0x200f) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2060 && code <= 0x206f) || code == 0x61c || code == 0xfeff;
}

glyph glyph_of(wchar_t code, bool ascii)
{
    if (code >= L' ' && code <= L'~')
        return (glyph){{code}, 1, 1};
    if (code == L'\t' || code == L'\n' || code == 0xa0)
        return (glyph){{L' '}, 1, 1};
    if (code < 0xa0 || steers_text(code))
        return (glyph){{L'?'}, 1, 1};
    if (ascii)
        return spelt(code);
    /* Terminals disagree on the width of what a variation selector modifies. */
    if (code >= 0xfe00 && code <= 0xfe0f)
        return (glyph){{0}, 0, 0};
    int width = wcwidth(code);
    return width < 0 ? (glyph){{L'?'}, 1, 1} : (glyph){{code}, 1, width};
}

glyph glyph_next(const char **text, bool ascii)
{
    unsigned lead = (unsigned char)*(*text)++;
    if (lead < 0x80)
        return glyph_of((wchar_t)lead, ascii);
    int following = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    unsigned code = lead & (0x3fU >> following);
    for (; following > 0 && ((unsigned char)**text & 0xc0) == 0x80; following--)
        code = code << 6 | ((unsigned char)*(*text)++ & 0x3fU);
    bool valid = following == 0 && lead >= 0xc2 && lead <= 0xf4 && code <= 0x10ffff;
    return glyph_of(valid ? (wchar_t)code : L'?', ascii);
}
