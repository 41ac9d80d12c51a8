package dataset

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// fills are the values that the user has declared missing.
type fills []float64

func (o Options) fills() fills {
	if o.FillValue == nil {
		return o.FillValues
	}
	return append(slices.Clip(o.FillValues), *o.FillValue)
}

func (f fills) has(x float64) bool { return slices.Contains(f, x) }

// goodFlags are the quality flags that `keep` lists for one column or variable.
type goodFlags []string

// hasText takes a flag as it is written. Numbers match by value, so that 1 is 1.0 and 01.
func (g goodFlags) hasText(flag string) bool {
	flag = strings.TrimSpace(flag)
	if slices.Contains(g, flag) {
		return true
	}
	x, err := strconv.ParseFloat(flag, 64)
	return err == nil && g.hasNumber(x)
}

func (g goodFlags) hasNumber(flag float64) bool {
	return slices.ContainsFunc(g, func(text string) bool {
		x, err := strconv.ParseFloat(text, 64)
		return err == nil && (x == flag || math.IsNaN(x) && math.IsNaN(flag))
	})
}

// flagApplies says whether a flag of `keep` judges the values under a name in the file. A flag that is named after
// some of the file's data, as sst_qc and QC_sst are, judges that alone. Any other judges all.
func flagApplies(flag, name string, dataNames []string) bool {
	owner, flag := "", strings.ToLower(flag)
	for _, data := range dataNames {
		if lower := strings.ToLower(data); len(data) > len(owner) && (strings.HasPrefix(flag, lower+"_") || strings.HasSuffix(flag, "_"+lower)) {
			owner = data
		}
	}
	return owner == "" || owner == name
}
