package lines

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// A NotTextError says that a whole input is something other than UTF-8 text.
type NotTextError struct {
	kind, cure string
}

func (e *NotTextError) Error() string {
	return fmt.Sprintf("the input is %s, not UTF-8 text; %s", e.kind, e.cure)
}

// ErrBinary is the error for a binary input of no known kind.
var ErrBinary = &NotTextError{"binary data (it has NUL bytes)", "check that this is the right file"}

var (
	errUTF16 = &NotTextError{"UTF-16", "save it as UTF-8, or convert it with iconv -f UTF-16 -t UTF-8"}
	errUTF32 = &NotTextError{"UTF-32", "save it as UTF-8, or convert it with iconv -f UTF-32 -t UTF-8"}
)

// signatures holds how other files begin; of two that match, the first counts.
var signatures = []struct {
	prefix string
	err    *NotTextError
}{
	{"\xff\xfe\x00\x00", errUTF32},
	{"\x00\x00\xfe\xff", errUTF32},
	{"\xff\xfe", errUTF16},
	{"\xfe\xff", errUTF16},
	{"%PDF-", &NotTextError{"a PDF file", "extract its text first"}},
	{"PK\x03\x04", &NotTextError{"a ZIP archive or an office document", "unpack it or save it as text first"}},
	{"\x1f\x8b", &NotTextError{"compressed with gzip", "unpack it first, with gzip -dc"}},
	{"\x28\xb5\x2f\xfd", &NotTextError{"compressed with zstd", "unpack it first, with zstd -dc"}},
	{"\xfd7zXZ", &NotTextError{"compressed with xz", "unpack it first, with xz -dc"}},
	{"BZh91AY&SY", &NotTextError{"compressed with bzip2", "unpack it first, with bzip2 -dc"}},
}

// Identify returns a *NotTextError if head is how some other kind of file
// starts. Text can start in some of these ways too.
func Identify(head []byte) error {
	for _, s := range signatures {
		if bytes.HasPrefix(head, []byte(s.prefix)) {
			return s.err
		}
	}
	return nil
}

// CheckWidth returns a *NotTextError if head is plainly the start of UTF-16 or
// UTF-32, which without a mark can be valid UTF-8 as well.
func CheckWidth(head []byte) error {
	if err := Identify(head); errors.Is(err, errUTF16) || errors.Is(err, errUTF32) {
		return err
	}
	var nuls [2]int // at even and at odd offsets
	for i, c := range head {
		if c == 0 {
			nuls[i%2]++
		}
	}
	if most := max(nuls[0], nuls[1]); most >= 3 && most > len(head)*3/8 && min(nuls[0], nuls[1]) == 0 {
		return errUTF16
	}
	return nil
}

// checkStart returns a *NotTextError if the first line of an input shows that
// the input is not text.
func checkStart(line []byte) error {
	if err := Identify(line); err != nil {
		return err
	}
	if bytes.IndexByte(line, 0) < 0 {
		return nil
	}
	// Without a mark, UTF-16 shows as ASCII in which every other byte is NUL.
	if b := bytes.TrimPrefix(line, []byte{0}); len(b) >= 4 && b[0] != 0 && b[1] == 0 && b[2] != 0 && b[3] == 0 {
		return errUTF16
	}
	return ErrBinary
}

// Check returns an error if text has a NUL byte or is not valid UTF-8.
func Check(text string) error {
	if strings.IndexByte(text, 0) >= 0 {
		return errors.New("a NUL byte, which text does not have; the file is damaged, binary or UTF-16")
	}
	if utf8.ValidString(text) {
		return nil
	}
	i := 0
	for {
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size <= 1 {
			return fmt.Errorf("invalid UTF-8 at %s; save the file as UTF-8, or convert it with iconv", Quote(text[i:]))
		}
		i += size
	}
}

// Quote returns the user's text as it should stand in a message: quoted, and
// cut short if it is long.
func Quote(text string) string {
	const most = 40
	if utf8.RuneCountInString(text) > most {
		return fmt.Sprintf("%.*q...", most, text)
	}
	return fmt.Sprintf("%q", text)
}
