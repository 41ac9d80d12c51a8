// Package units converts between the units of measurement that data files state.
package units

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Conversion is y = Scale x + Offset.
type Conversion struct{ Scale, Offset float64 }

// Same is the conversion that changes nothing.
var Same = Conversion{Scale: 1}

// Between returns the conversion from one unit to another, if they are known to measure one quantity.
func Between(from, to string) (Conversion, bool) {
	from, to = normalize(from), normalize(to)
	if from == to {
		return Same, true
	}
	a, knownA := parse(from)
	b, knownB := parse(to)
	if !knownA || !knownB || a.powers != b.powers || a.ratioOf != b.ratioOf {
		return Same, false
	}
	c := Conversion{Scale: a.scale / b.scale, Offset: (a.zero - b.zero) / b.scale}
	if math.Abs(c.Scale-1) < 1e-14 {
		c.Scale = 1
	}
	return c, true
}

var (
	spelling = strings.NewReplacer("**", "", "^", "", "⁻", "-", "−", "-", "¹", "1", "²", "2", "³", "3", "µ", "u", "μ", "u", "·", " ", "*", " ",
		"°", "deg ", "º", "deg ", "_", " ", " per ", "/", "/", " / ", "{", "", "}", "")
	degrees = regexp.MustCompile(`\bdeg(?:rees?)?\.? *(c|celsius|celcius|centigrade|k|kelvin|f|fahrenheit|t|true)\b`)
	dots    = regexp.MustCompile(`\.([a-z])`)
	term    = regexp.MustCompile(`^([a-z%]+)([+-]?\d)?$`)
)

// normalize ignores letter case, which files do not keep to. No prefix in the table depends on it.
func normalize(text string) string {
	text = spelling.Replace(spelling.Replace(strings.ToLower(text)))
	text = dots.ReplaceAllString(degrees.ReplaceAllString(text, "deg$1"), " $1")
	return strings.Join(strings.Fields(text), " ")
}

func parse(text string) (unit, bool) {
	if u, ok := named[text]; ok {
		return u, true
	}
	product, sign := unit{scale: 1}, 1
	var numerator powers
	for _, word := range strings.Fields(strings.Replace(text, "ms-1", "m s-1", 1)) {
		if word == "/" {
			sign = -1
			continue
		}
		if word == "1" {
			continue
		}
		parts := term.FindStringSubmatch(word)
		if parts == nil {
			return product, false
		}
		factor, ok := named[parts[1]]
		if !ok {
			return product, false
		}
		exponent := 1
		if parts[2] != "" {
			exponent, _ = strconv.Atoi(parts[2])
		}
		exponent, sign = exponent*sign, 1
		product.scale *= math.Pow(factor.scale, float64(exponent))
		for d, p := range factor.powers {
			if product.powers[d] += p * exponent; exponent > 0 {
				numerator[d] += p * exponent
			}
		}
	}
	if product.powers == (powers{}) {
		product.ratioOf = numerator
	}
	return product, text != "" && product.scale > 0 && product.scale < math.Inf(1)
}
