package calendar

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// zones are in hours east of Greenwich. AST, CST and PST are North America's, as in RFC 822 and the USGS's
// files, and BST is Britain's. IST has no usual meaning, so it is left out.
var zones = map[string]float64{
	"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "ETC/UTC": 0, "WET": 0, "WEST": 1, "BST": 1,
	"CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "SAST": 2,
	"NST": -3.5, "NDT": -2.5, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5,
	"MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "HDT": -9, "BRT": -3,
	"HKT": 8, "SGT": 8, "AWST": 8, "JST": 9, "KST": 9, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11,
	"CHST": 10, "NZST": 12, "NZDT": 13,
}

var offsetPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:UTC|GMT)? *([+-]?) *(\d\d?)(?::?([0-5]\d)|(\.\d+))?$`)
})

// Zone returns the seconds east of Greenwich of a zone such as EST, GMT-05:00, +0530 or -5.
func Zone(text string) (offset float64, ok bool) {
	text = strings.ToUpper(strings.ReplaceAll(strings.TrimSpace(text), "\u2212", "-"))
	if hours, ok := zones[text]; ok {
		return hours * 3600, true
	}
	m := offsetPattern().FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	hours, _ := strconv.ParseFloat(m[2]+m[4], 64)
	minutes, _ := strconv.Atoi(m[3])
	if offset = hours*3600 + float64(minutes)*60; m[1] == "-" {
		offset = -offset
	}
	return offset, hours <= 14
}
