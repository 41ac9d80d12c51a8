package dataset

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// screen is a sibling that rejects values: a mask, or a quality flag of `keep`.
type screen struct {
	*sibling
	passes func(float64) bool
}

func isSet(x float64) bool { return x != 0 && !math.IsNaN(x) }

// addFlags leaves out a flag with dimensions that the variable lacks, as it is meant for other variables.
func (v *variable) addFlags(keep map[string][]string) error {
	for _, name := range sortedKeys(keep) {
		raw, err := findVariable(v.file, name, "keep")
		if err != nil {
			return err
		}
		s, err := v.newSibling(raw)
		if err != nil || !v.judgedBy(raw) {
			continue
		}
		flag, err := newFlag(s, keep[name])
		if err != nil {
			return fmt.Errorf("`keep`: %w", err)
		}
		v.screens = append(v.screens, flag)
	}
	return nil
}

// judgedBy lets the flag of a coordinate, such as Argo's PRES_QC, judge all that is placed by it.
func (v *variable) judgedBy(flag *netcdf.Variable) bool {
	names := []string{path.Base(v.Name)}
	for _, c := range v.file.Variables {
		if c.Type.Numeric() && !isTime(c) && !isPosition(c) && !isVertical(c) && !v.lists("coordinates", c) && !isFlag(c) {
			names = append(names, path.Base(c.Name))
		}
	}
	return v.lists("ancillary_variables", flag) || flagApplies(path.Base(flag.Name), names[0], names)
}

func isFlag(c *netcdf.Variable) bool {
	return c.Attributes.Text("flag_meanings") != "" || isNamed(c, "qc", "flag", "flags", "quality") || strings.HasSuffix(strings.ToLower(c.Name), "_qc")
}

// idleFlags lists the flags of `keep` that are about other data than the variables', and refuses one that is about
// them and cannot be applied.
func idleFlags(file *netcdf.File, variables []*variable, keep map[string][]string) (idle []string, err error) {
	for _, name := range sortedKeys(keep) {
		flag, used := file.Variable(name), false
		var misfit error
		for _, v := range variables {
			if v != nil && v.judgedBy(flag) {
				_, err := v.newSibling(flag)
				used, misfit = used || err == nil, err
			}
		}
		if !used && misfit != nil {
			return nil, fmt.Errorf("`keep`: %w", misfit)
		} else if !used {
			idle = append(idle, name)
		}
	}
	return idle, nil
}

func newFlag(s *sibling, good goodFlags) (screen, error) {
	if !s.Type.Numeric() {
		return textFlag(s, good)
	}
	meanings := strings.Fields(s.Attributes.Text("flag_meanings"))
	values, masks := flagValues(s.Variable), s.Attributes.Get("flag_masks").Numbers
	var numbers []float64
	var bits [][2]int64 // a mask, and what must be left under it
	for _, text := range good {
		k := slices.IndexFunc(meanings, func(m string) bool { return strings.EqualFold(m, text) })
		if k >= 0 && k < len(values) {
			text = values[k]
		}
		switch x, err := strconv.ParseFloat(text, 64); {
		case k >= 0 && k < len(masks) && err == nil:
			bits = append(bits, [2]int64{int64(masks[k]), int64(x)})
		case k >= 0 && k < len(masks):
			bits = append(bits, [2]int64{int64(masks[k]), int64(masks[k])})
		case err == nil:
			numbers = append(numbers, x)
		case len(meanings) == 0:
			return screen{}, fmt.Errorf("variable %q holds numbers and has no flag_meanings, so %q cannot match: list numbers", s.Name, text)
		default:
			return screen{}, fmt.Errorf("variable %q has no flag %q%s: list numbers, or some of %s", s.Name, text, suggestion(text, meanings), listed(meanings))
		}
	}
	// A flag that is also the fill value arrives as NaN.
	blank := good.hasNumber(math.NaN()) || slices.ContainsFunc(s.Attributes.Get("_FillValue").Numbers, func(x float64) bool { return slices.Contains(numbers, x) })
	return screen{s, func(x float64) bool {
		if math.IsNaN(x) {
			return blank
		}
		return slices.Contains(numbers, x) || slices.ContainsFunc(bits, func(b [2]int64) bool { return int64(x)&b[0] == b[1] })
	}}, nil
}

func textFlag(s *sibling, good goodFlags) (screen, error) {
	texts, err := s.file.ReadText(s.Variable, s.width)
	values := flagValues(s.Variable)
	for k, meaning := range strings.Fields(s.Attributes.Text("flag_meanings")) {
		if k < len(values) && isOneOf(meaning, good...) {
			good = append(slices.Clip(good), values[k])
		}
	}
	s.held, s.values = true, make([]float64, len(texts))
	for i, text := range texts {
		if i > 0 && text == texts[i-1] {
			s.values[i] = s.values[i-1]
		} else if good.hasText(text) {
			s.values[i] = 1
		}
	}
	return screen{s, isSet}, err
}

// flagValues reads the attribute as numbers or as a list in text.
func flagValues(c *netcdf.Variable) []string {
	values := strings.FieldsFunc(c.Attributes.Text("flag_values"), func(r rune) bool { return r == ' ' || r == ',' })
	if len(values) == 1 && c.Type == netcdf.Char && len(values[0]) == len(strings.Fields(c.Attributes.Text("flag_meanings"))) {
		return strings.Split(values[0], "")
	}
	for _, x := range c.Attributes.Get("flag_values").Numbers {
		values = append(values, strconv.FormatFloat(x, 'g', -1, 64))
	}
	return values
}
