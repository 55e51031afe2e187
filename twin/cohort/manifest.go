package cohort

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

const maxManifestBytes = 64 << 20

// manifestRow is a line of a manifest, as it is written.
type manifestRow struct {
	ecg, name string
	heart     Heart
	overrides ecginput.Overrides
}

// manifestColumns lists each column's titles. The first column is needed.
// A column called just name may be the patient's, which no run may hold.
var manifestColumns = []struct {
	titles []string
	cell   func(*manifestRow) *string
}{
	{[]string{"ecg", "input", "ecg_file", "ecg_path"}, func(r *manifestRow) *string { return &r.ecg }},
	{[]string{"run_name"}, func(r *manifestRow) *string { return &r.name }},
	{[]string{"heart", "mesh", "heart_file", "heart_path"}, func(r *manifestRow) *string { return &r.heart.Mesh }},
	{[]string{"electrodes", "electrode", "electrodes_file", "electrodes_path"}, func(r *manifestRow) *string { return &r.heart.Electrodes }},
	{[]string{"fibres", "fibers"}, func(r *manifestRow) *string { return &r.heart.Fibres }},
	{[]string{"surfaces"}, func(r *manifestRow) *string { return &r.heart.Surfaces }},
	{[]string{"lv_endo"}, func(r *manifestRow) *string { return &r.heart.LVEndo }},
	{[]string{"rv_endo"}, func(r *manifestRow) *string { return &r.heart.RVEndo }},
	{[]string{"torso"}, func(r *manifestRow) *string { return &r.heart.Torso }},
	{[]string{"mesh_units"}, func(r *manifestRow) *string { return &r.heart.Units }},
	{[]string{"scar"}, func(r *manifestRow) *string { return &r.heart.Scar }},
	{[]string{"labels"}, func(r *manifestRow) *string { return &r.heart.Labels }},
	{[]string{"frame"}, func(r *manifestRow) *string { return &r.heart.Frame }},
	{[]string{"keep_tags"}, func(r *manifestRow) *string { return &r.heart.Keep }},
	{[]string{"mesh_spacing"}, func(r *manifestRow) *string { return &r.heart.Spacing }},
	{[]string{"mirror"}, func(r *manifestRow) *string { return &r.heart.Mirror }},
	{[]string{"sex"}, func(r *manifestRow) *string { return &r.heart.Person.Sex }},
	{[]string{"height", "height_cm"}, func(r *manifestRow) *string { return &r.heart.Person.Height }},
	{[]string{"weight", "weight_kg"}, func(r *manifestRow) *string { return &r.heart.Person.Weight }},
	{[]string{"lv_diameter", "lv_diameter_mm"}, func(r *manifestRow) *string { return &r.heart.Person.LVDiameter }},
	{[]string{"lv_wall", "lv_wall_mm"}, func(r *manifestRow) *string { return &r.heart.Person.LVWall }},
	{[]string{"ecg_rate"}, func(r *manifestRow) *string { return &r.overrides.Rate }},
	{[]string{"ecg_units"}, func(r *manifestRow) *string { return &r.overrides.Units }},
	{[]string{"ecg_gain"}, func(r *manifestRow) *string { return &r.overrides.Gain }},
	{[]string{"ecg_leads"}, func(r *manifestRow) *string { return &r.overrides.Leads }},
	{[]string{"ecg_beat"}, func(r *manifestRow) *string { return &r.overrides.Beat }},
	{[]string{"ecg_qrs"}, func(r *manifestRow) *string { return &r.overrides.QRS }},
}

// IsManifest reports whether a file is a table that lists ECGs, in a column
// named ecg. It reads only the start of the file.
func IsManifest(path string) bool {
	text := headOf(path)
	title := ecgTitle(text)
	if title == "" || !hasExtension(path, ".csv", ".tsv", ".txt", "") || ecgio.Sniff(path) {
		return false
	}
	table, err := textfile.ParseTable(text, title)
	if err != nil || len(table.Rows) == 0 {
		return hasExtension(path, ".csv", ".tsv")
	}
	// The column may hold the samples of a single lead, or else WFDB records that go by numbers.
	first := table.Rows[0]
	if _, err := first.Number(0); err == nil {
		_, err = ecgio.Files(beside(path, first.Cells[0]))
		return err == nil
	}
	return true
}

// headOf returns the first whole lines of a text file, or nothing.
func headOf(path string) string {
	const headBytes = 16 << 10
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, headBytes))
	text, _ := textfile.Decode(head)
	if len(head) == headBytes {
		return text[:strings.LastIndex(text, "\n")+1]
	}
	return text
}

// ecgTitle returns what a text calls its column of ECGs, or nothing. A title
// beside another known one wins over a word in a line above the header.
func ecgTitle(text string) string {
	alone := headerIn(text, manifestColumns[0].titles...)
	if alone == "" {
		return ""
	}
	var pairs []string
	for _, title := range manifestColumns[0].titles {
		for _, other := range manifestColumns[1:] {
			for _, otherTitle := range other.titles {
				pairs = append(pairs, title+","+otherTitle)
			}
		}
	}
	title, _, _ := strings.Cut(cmp.Or(headerIn(text, pairs...), alone), ",")
	return title
}

func headerIn(text string, headers ...string) string {
	if table, _ := textfile.ParseTable(text, headers...); table != nil {
		return table.Header
	}
	return ""
}

// parseManifest also returns the titles of the columns that it read, and of the others.
func parseManifest(text string) (rows []manifestRow, titles, ignored []string, err error) {
	titles = []string{cmp.Or(ecgTitle(text), "ecg")}
	cells := []func(*manifestRow) *string{manifestColumns[0].cell}
	for _, column := range manifestColumns[1:] {
		present := func(title string) bool { return headerIn(text, titles[0]+","+title) != "" }
		if i := slices.IndexFunc(column.titles, present); i >= 0 {
			titles, cells = append(titles, column.titles[i]), append(cells, column.cell)
		}
	}
	table, err := textfile.ParseTable(text, strings.Join(titles, ","))
	if err != nil {
		return nil, nil, nil, err
	}
	if len(table.Rows) == 0 {
		return nil, nil, nil, errors.New("it lists no ECG; add a line for each below the header")
	}
	rows = make([]manifestRow, len(table.Rows))
	for i, line := range table.Rows {
		if line.Cells[0] == "" {
			return nil, nil, nil, line.Invalid(0, "the path of an ECG")
		}
		for column, cell := range cells {
			*cell(&rows[i]) = line.Cells[column]
		}
	}
	return rows, titles, table.Others, nil
}

func (f *finder) addManifest(path string) error {
	text, err := textfile.Read(path, maxManifestBytes)
	if err != nil {
		return err
	}
	rows, titles, ignored, err := parseManifest(text)
	if err != nil {
		return err
	}
	f.Columns[path], f.IgnoredColumns[path] = titles, ignored
	for _, row := range rows {
		if f.ctx.Err() != nil {
			break
		}
		f.addNamed(Record{Input: beside(path, row.ecg), Heart: row.heart.within(path, f.heart), overrides: tidy(row.overrides)}, row.name)
	}
	return nil
}

// known returns a cell, or a fallback if it is empty or has one of the marks that tables use for what is not known.
func known(cell, fallback string) string {
	if slices.Contains([]string{"", "na", "n/a", "nan", "null", "none", "unknown", "u", "other", "-", "?", "."}, strings.ToLower(cell)) {
		return fallback
	}
	return cell
}

// tidy undoes what R and pandas do to a column with empty cells: they mark those, and write 2 as 2.0.
func tidy(v ecginput.Overrides) ecginput.Overrides {
	for _, cell := range []*string{&v.Rate, &v.Gain, &v.Leads, &v.Beat, &v.QRS} {
		*cell = known(*cell, "")
	}
	if !strings.EqualFold(v.Units, "u") { // that may be µV cut short, which must not pass for no unit
		v.Units = known(v.Units, "")
	}
	v.Beat = strings.TrimSuffix(v.Beat, ".0")
	return v
}

// within completes the heart of a manifest's row. An empty cell takes the
// default, unless that belongs to another mesh.
func (h Heart) within(manifest string, d Heart) Heart {
	// Beside anything but a label map, a column of labels is the user's own, such as of diagnoses.
	var labels, frame string
	if prepare.IsLabelMap(cmp.Or(beside(manifest, h.Mesh), d.Mesh)) {
		labels, frame = cmp.Or(h.Labels, d.Labels), cmp.Or(h.Frame, d.Frame)
	}
	// A patient's build says nothing more of a heart that is given.
	var person Person
	if p, q := h.Person, d.Person; heartinput.IsBuiltIn(cmp.Or(h.Mesh, d.Mesh)) {
		person = Person{known(p.Sex, q.Sex), known(p.Height, q.Height), known(p.Weight, q.Weight), known(p.LVDiameter, q.LVDiameter), known(p.LVWall, q.LVWall)}
	}
	if h.Mesh != "" && heartinput.IsFile(d.Mesh) {
		if d.Torso != NoTorso {
			d.Torso = ""
		}
		d = Heart{Torso: d.Torso, Units: d.Units}
	}
	file := func(cell, fallback string) string { return cmp.Or(beside(manifest, cell), fallback) }
	torso := file(h.Torso, d.Torso)
	if h.Torso == NoTorso {
		torso = NoTorso
	}
	heart := cmp.Or(h.Mesh, d.Mesh)
	if heartinput.IsFile(h.Mesh) {
		heart = beside(manifest, h.Mesh)
	}
	return Heart{
		Mesh: heart, Electrodes: file(h.Electrodes, d.Electrodes), Fibres: file(h.Fibres, d.Fibres),
		Surfaces: file(h.Surfaces, d.Surfaces), LVEndo: file(h.LVEndo, d.LVEndo), RVEndo: file(h.RVEndo, d.RVEndo),
		Torso: torso, Units: cmp.Or(h.Units, d.Units), Scar: cmp.Or(h.Scar, d.Scar), Labels: labels, Frame: frame,
		Keep: cmp.Or(h.Keep, d.Keep), Spacing: cmp.Or(h.Spacing, d.Spacing), Mirror: cmp.Or(h.Mirror, d.Mirror), Person: person,
	}
}

// beside starts a relative path from the manifest's folder. A manifest may have
// been written on Windows, and may name the program's sample patients.
func beside(manifest, cell string) string {
	if cell == "" || filepath.IsAbs(cell) || strings.HasPrefix(cell, samplePrefix) {
		return cell
	}
	path := filepath.Join(filepath.Dir(manifest), cell)
	if strings.Contains(cell, `\`) {
		if _, err := os.Lstat(path); err != nil {
			return filepath.Join(filepath.Dir(manifest), strings.ReplaceAll(cell, `\`, "/"))
		}
	}
	return path
}
