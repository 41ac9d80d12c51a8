package zarr

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Kind is a family of data types, with NumPy's letter for it. It is 0 for those that are not read.
type Kind byte

// The kinds that are read.
const (
	Bool     Kind = 'b'
	Int      Kind = 'i'
	Uint     Kind = 'u'
	Float    Kind = 'f'
	Date     Kind = 'M' // an int64 of units since 1970
	Duration Kind = 'm' // an int64 of units
	Bytes    Kind = 'S' // text padded with zeros
	Runes    Kind = 'U' // the same in UTF-32
	Text     Kind = 'O' // of any length
)

// Type is a data type.
type Type struct {
	Kind Kind
	Size int // in bytes; 0 for Text
	// A Date or Duration counts steps of Step times Unit, which is NumPy's: D, h, m, s, ms and so on.
	Unit string
	Step int

	name      string
	bigEndian bool
}

// IsText reports whether values of the type are strings.
func (t Type) IsText() bool { return t.Kind == Bytes || t.Kind == Runes || t.Kind == Text }

func isVariableText(codec string) bool { return codec == "vlen-utf8" || codec == "vlen-bytes" }

var numpyName = regexp.MustCompile(`^([<>|])([biufMmSU])(\d{1,7})(?:\[(\d{0,9})(\w+)\])?$`)

// numpyType reads a name such as <f4 or <M8[ns].
func numpyType(name string) Type {
	m := numpyName.FindStringSubmatch(name)
	if m == nil {
		return Type{name: name}
	}
	t := Type{Kind: Kind(m[2][0]), Unit: m[5], name: name, bigEndian: m[1] == ">"}
	t.Size, _ = strconv.Atoi(m[3]) // the pattern has checked both
	t.Step, _ = strconv.Atoi(m[4])
	if t.Step = max(t.Step, 1); t.Kind == Runes {
		t.Size *= 4
	}
	sizes := map[Kind][]int{Bool: {1}, Int: {1, 2, 4, 8}, Uint: {1, 2, 4, 8}, Float: {2, 4, 8}, Date: {8}, Duration: {8}}
	if t.Size == 0 || !t.IsText() && !slices.Contains(sizes[t.Kind], t.Size) {
		return Type{name: name}
	}
	return t
}

// namedType reads a data type of version 3.
func namedType(e extension) (Type, error) {
	var config struct {
		Length int `json:"length_bytes"`
		Unit   string
		Step   int `json:"scale_factor"`
	}
	if err := e.configure(&config); err != nil {
		return Type{}, err
	}
	if slices.Contains([]string{"string", "bytes", "variable_length_bytes"}, e.name) {
		return Type{Kind: Text, name: e.name}, nil
	}
	steps := fmt.Sprintf("8[%d%s]", config.Step, strings.ReplaceAll(config.Unit, "μ", "u"))
	t := numpyType("<" + map[string]string{
		"bool": "b1", "int8": "i1", "int16": "i2", "int32": "i4", "int64": "i8",
		"uint8": "u1", "uint16": "u2", "uint32": "u4", "uint64": "u8", "float16": "f2", "float32": "f4", "float64": "f8",
		"numpy.datetime64": "M" + steps, "numpy.timedelta64": "m" + steps,
		"null_terminated_bytes": fmt.Sprint("S", config.Length), "fixed_length_utf32": fmt.Sprint("U", config.Length/4),
	}[e.name])
	t.name = e.name
	return t, nil
}

// bits returns the number at the start of data.
func (t Type) bits(data []byte) (x uint64) {
	for i, b := range data[:t.Size] {
		if t.bigEndian {
			i = t.Size - 1 - i
		}
		x |= uint64(b) << (8 * i)
	}
	if t.Kind == Int {
		unused := 64 - 8*t.Size
		x = uint64(int64(x<<unused) >> unused)
	}
	return x
}

func (t Type) putBits(data []byte, x uint64) {
	for i := range t.Size {
		data[i] = byte(x >> (8 * i))
	}
	if t.bigEndian {
		slices.Reverse(data[:t.Size])
	}
}

// value returns the number that some bits stand for.
func (t Type) value(bits uint64) float64 {
	switch {
	case t.Kind == Uint:
		return float64(bits)
	case t.Kind != Float:
		return float64(int64(bits))
	case t.Size == 2:
		return half(uint16(bits))
	case t.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// bitsOf is the inverse of value, for all types but float16.
func (t Type) bitsOf(x float64) uint64 {
	switch {
	case t.Kind == Uint:
		return uint64(x)
	case t.Kind != Float:
		return uint64(int64(x))
	case t.Size == 4:
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(x)
}

func (t Type) isHalf() bool { return t.Kind == Float && t.Size == 2 }

func half(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	x := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		x = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		x = math.Inf(1)
	case exponent == 31:
		x = math.NaN()
	}
	return math.Copysign(x, 0.5-float64(bits>>15))
}

// inMemory is the type in which values are handed out: in this machine's byte order, and float16 as float32.
func (t Type) inMemory() Type {
	if t.isHalf() {
		t.Size = 4
	}
	t.bigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1
	return t
}

// setFill reads a fill value. Without one, absent chunks hold zeros, as in zarr-python.
func (a *Array) setFill(value any) error {
	if a.Type.IsText() {
		a.fillText, _ = value.(string)
		if data, err := base64.StdEncoding.DecodeString(a.fillText); err == nil && a.Type.Kind == Bytes {
			a.fillText = strings.TrimRight(string(data), "\x00")
		}
		return nil
	}
	bits, ok := a.fillBits(value)
	if !ok {
		return fmt.Errorf("the fill_value %v is not a value of the type %s", value, a.Type.name)
	}
	a.fill = make([]byte, a.Type.Size)
	a.Type.putBits(a.fill, bits)
	a.Fill, a.HasFill = a.Type.value(a.Type.bits(a.fill)), value != nil
	return nil
}

func (a *Array) fillBits(value any) (uint64, bool) {
	switch value {
	case nil, false:
		return 0, true
	case true:
		return a.Type.bitsOf(1), true
	case "NaT":
		return 1 << 63, a.Type.Kind == Date || a.Type.Kind == Duration
	}
	if text, _ := value.(string); strings.HasPrefix(text, "0x") && a.Type.Kind == Float {
		bits, err := strconv.ParseUint(text[2:], 16, 8*a.stored.Size)
		return a.Type.bitsOf(a.stored.value(bits)), err == nil
	}
	x, ok := Number(value)
	if a.Type.Kind == Float {
		return a.Type.bitsOf(x), ok
	}
	text, _ := value.(json.Number)
	if ok && strings.ContainsAny(string(text), ".eE") {
		text = json.Number(strconv.FormatFloat(x, 'f', -1, 64))
	}
	if a.Type.Kind == Uint {
		n, err := strconv.ParseUint(string(text), 10, 8*a.Type.Size)
		return n, err == nil
	}
	n, err := strconv.ParseInt(string(text), 10, 8*a.Type.Size)
	return uint64(n), err == nil
}
