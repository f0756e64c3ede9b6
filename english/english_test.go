package english

import (
	"strings"
	"testing"
)

func TestModelCarriesItsLicenceAndStaysSmall(t *testing.T) {
	model, err := Load()
	if err != nil {
		t.Fatal(err)
	}
	if info := model.Info(); !strings.HasPrefix(info.Licence, "CC BY-SA 4.0") || !strings.Contains(info.Credit, "English Web Treebank") {
		t.Errorf("licence %q, credit %q", info.Licence, info.Credit)
	}
	if len(file) >= 25e6 {
		t.Errorf("the model has %d bytes", len(file))
	}
}
