package fold

import "testing"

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
