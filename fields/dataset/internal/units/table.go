package units

import (
	"math"
	"strings"
)

const (
	length = iota
	mass
	duration
	temperature
	amount
	angle
	salinity // files call one scale psu, 1e-3 and 1, so it must not be scaled as a number
	dimensions
)

type powers [dimensions]int

type unit struct {
	// scale and zero give the value in SI units as scale x + zero. A unit within a product has no zero.
	scale, zero float64
	powers      powers
	// ratioOf tells kg/kg from mol/mol, and both from a plain number.
	ratioOf powers
}

var named = func() map[string]unit {
	table := map[string]unit{}
	add := func(p powers, scales map[string]float64) {
		for names, scale := range scales {
			for name := range strings.SplitSeq(names, ",") {
				table[name] = unit{scale: scale, powers: p}
				if len(name) > 3 {
					table[name+"s"] = table[name]
				}
			}
		}
	}
	add(powers{}, map[string]float64{"1,fraction,(0 - 1),0-1": 1, "%,percent": 0.01})
	add(powers{length: 1}, map[string]float64{
		"m,meter,metre,gpm": 1, "km,kilometer,kilometre": 1e3, "cm,centimeter,centimetre": 1e-2, "mm,millimeter,millimetre": 1e-3,
		"ft,foot,feet": 0.3048, "in,inch,inches": 0.0254, "mi,mile": 1609.344, "nmi": 1852,
	})
	add(powers{length: 3}, map[string]float64{"l,liter,litre": 1e-3, "ml": 1e-6})
	add(powers{mass: 1}, map[string]float64{"kg,kilogram": 1, "g,gram": 1e-3, "mg,milligram": 1e-6, "ug,microgram": 1e-9})
	add(powers{duration: 1}, map[string]float64{"s,sec,second": 1, "min,minute": 60, "h,hr,hour": 3600, "d,day,days": 86400})
	add(powers{amount: 1}, map[string]float64{"mol,mole": 1, "mmol,millimole": 1e-3, "umol,micromole": 1e-6, "nmol": 1e-9})
	add(powers{angle: 1}, map[string]float64{"deg,degree,degt,degtrue": math.Pi / 180, "rad,radian": 1})
	add(powers{salinity: 1}, map[string]float64{"psu,pss,pss-78,pss78,1e-3,1.e-3,1e-03,0.001": 1})
	add(powers{length: 1, duration: -1}, map[string]float64{"kt,kts,kn,knot": 1852.0 / 3600, "mph": 0.44704, "kph": 1 / 3.6, "mps": 1})
	add(powers{length: 3, duration: -1}, map[string]float64{"cumec": 1, "cfs": 0.3048 * 0.3048 * 0.3048, "sv,sverdrup": 1e6})
	add(powers{mass: 1, length: 1, duration: -2}, map[string]float64{"n,newton": 1})
	add(powers{mass: 1, length: 2, duration: -2}, map[string]float64{"j,joule": 1, "kj": 1e3})
	add(powers{mass: 1, length: 2, duration: -3}, map[string]float64{"w,watt": 1, "kw": 1e3})
	add(powers{mass: 1, length: -1, duration: -2}, map[string]float64{
		"pa,pascal": 1, "hpa,hectopascal,mb,mbar,millibar": 100, "kpa,kilopascal": 1e3, "dbar,decibar": 1e4, "bar": 1e5,
		"atm": 101325, "inhg": 3386.389, "mmhg": 133.322387415,
	})
	for names, u := range map[string]unit{
		"k,kelvin,kelvins,degk,degkelvin":                    {scale: 1},
		"c,celsius,degc,degcelsius,degcelcius,degcentigrade": {scale: 1, zero: 273.15},
		"f,fahrenheit,degf,degfahrenheit":                    {scale: 5.0 / 9, zero: 459.67 * 5 / 9},
	} {
		u.powers[temperature] = 1
		for name := range strings.SplitSeq(names, ",") {
			table[name] = u
		}
	}
	return table
}()
