package fold

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"testing"
	"unicode"

	"golang.org/x/text/unicode/rangetable"
)

func TestStableCharactersNeedNoNormalising(t *testing.T) {
	var stable []rune
	for r := range unicode.MaxRune {
		lower, ok := StableLower(r)
		if !ok {
			continue
		}
		stable = append(stable, r)
		if lower != unicode.ToLower(r) {
			t.Errorf("%q gives %q", r, lower)
		}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, r := range stable {
		s := string([]rune{r, stable[rng.IntN(len(stable))], 'e', r, 'か', r})
		if normalise(s) != s {
			t.Errorf("%q gives %q", s, normalise(s))
		}
	}
}

func TestText(t *testing.T) {
	for given, want := range map[string]string{
		"It's":               "It's",
		"“It’s”":             `"It's"`,
		"a–b—c…":             "a-b--c...",
		"Cafe\u0301":         "Café",
		"co\u00adop\u200e":   "coop",
		"40\u202f000\u2028":  "40 000 ",
		"ﬁＡ":                 "fiA",
		"👩\u200d🚀":           smiley,
		"1\ufe0f\u20e3":      smiley,
		"\u05e9\u05dc\u05d5": "\u05e9\u05dc\u05d5",
	} {
		if got := Text(given); got != want {
			t.Errorf("Text(%q) = %q, want %q", given, got, want)
		}
	}
}

// Folding is part of the model format, and a tiny frozen model knows too few words to notice
// every change. Later versions of Unicode may add characters, but not normalise these anew.
func TestFrozenFoldOfEveryCharacter(t *testing.T) {
	const released = "41f845d9e46baebcd67b6eb38803d9c88d55ebaf472eaa4f1f76e88160d0300b"
	hash := sha256.New()
	rangetable.Visit(rangetable.Assigned("15.0.0"), func(r rune) {
		alone := string(r)
		fmt.Fprintln(hash, Text(alone), Lower("A"+alone), IsSpace(r), IsInvisible(r), IsEmoji(alone))
	})
	if got := fmt.Sprintf("%x", hash.Sum(nil)); got != released {
		t.Errorf("some character folds differently: the checksum is %s", got)
	}
}
