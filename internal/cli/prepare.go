package cli

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/internal/simscan"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

func init() { register(newPrepare) }

type preparation struct {
	to     string
	asJSON bool
	heart  heartFlags
}

type preparedFacts struct {
	Input      string         `json:"input"`
	Files      []string       `json:"files"`
	Nodes      int            `json:"nodes"`
	Tetrahedra int            `json:"tetrahedra"`
	VolumeML   float64        `json:"volume_ml"`
	Units      meshio.Unit    `json:"units"`
	Notes      []prepare.Note `json:"notes"`
	Warnings   []ecg.Warning  `json:"warnings"`
}

func newPrepare(c *console) *cobra.Command {
	p := preparation{heart: heartFlags{console: c}}
	cmd := &cobra.Command{
		Use:   "prepare MESH... --to FILE.vtu",
		Short: "Make a heart of a label map or a mesh, with coordinates and fibres",
		Long: `Find the base, the epicardium and both endocardia of a mesh of the ventricles,
and compute its ventricular coordinates, fibres and AHA segments. What the files
already hold is checked and used. A surface is filled with tetrahedra; it may be
given as several patches, and small gaps and thin spots in it are mended.
A label map (NIfTI, NRRD or MetaImage) is meshed, and what it lacks is assumed.

The result is in mm, in the mesh's own frame and node order. A .vtu holds the
electrodes, scar and torso too, so it is all that --heart needs. The MESH
"built-in" is the simulated heart that is used without --heart, and "ellipsoid"
is a simpler one that is cut off below its valves. To try a label map without a
patient's, write the built-in heart to a .nii file: that is a simulated MRI of it.`,
		Example: `  cardiotwin prepare seg.nii.gz --to heart.vtu
  cardiotwin prepare mesh.vtk --electrodes electrodes.csv --to heart.vtu
  cardiotwin prepare mesh.pts --scar 3,4@0.5 --to heart.vtu
  cardiotwin prepare epi.ply lv.ply rv.ply base.ply --to heart.vtu
  cardiotwin prepare four-chambers.vtu --keep 30,31 --to heart.vtu
  cardiotwin prepare surface.stl --to carp/heart.pts
  cardiotwin prepare built-in --to seg.nii`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 || len(args) > 1 && args[0] != "" && !heartinput.IsFile(args[0]) {
				return oneArg("one mesh, or the patches of one surface")(cmd, args)
			}
			p.heart.files.Patches = args[1:]
			return p.run(cmd, c, args[0])
		},
	}
	cmd.Flags().StringVar(&p.to, "to", "", "the `FILE` to write: .vtu, .pts for openCARP, or .nii for a simulated label map")
	cmd.Flags().BoolVar(&p.asJSON, "json", false, "print the summary as JSON")
	p.heart.addParts(cmd)
	return cmd
}

func (p *preparation) run(cmd *cobra.Command, c *console, input string) error {
	if input == "" {
		return usagef("the mesh's name is empty")
	}
	p.heart.files.Heart = input
	if err := p.checkTo(); err != nil {
		return err
	}
	result, err := p.heart.prepare(cmd.Context())
	if err != nil {
		return err
	}
	p.heart.warn(result)
	h := result.Heart
	written, err := p.write(c, result)
	if err != nil {
		return err
	}
	f := preparedFacts{
		Input: input, Files: written, Nodes: len(h.Nodes), Tetrahedra: len(h.Tets), VolumeML: h.Volume() / 1000,
		Units: result.Unit, Notes: append([]prepare.Note{}, result.Notes...), Warnings: heartWarnings(result.Warnings),
	}
	if p.asJSON {
		return c.printJSON(f)
	}
	s := newSheet(input)
	s.row("Mesh", "%d nodes, %d tetrahedra, %.1f mL, read in %s", f.Nodes, f.Tetrahedra, f.VolumeML, f.Units)
	for _, note := range f.Notes {
		s.row(note.Topic, "%s", note.Text)
	}
	return c.print(s)
}

// checkTo allows for openCARP's meshes, which are several files under one name.
func (p *preparation) checkTo() error {
	inputs := p.heart.paths()
	if extension(p.to) == ".pts" {
		for _, input := range p.heart.paths() {
			if ext := extension(input); ext == ".elem" || ext == ".lon" {
				input = input[:len(input)-len(ext)]
			}
			inputs = append(inputs, input+".pts")
		}
	}
	if !heartinput.IsFile(p.heart.files.Heart) {
		return checkTo(p.to, []string{".vtu", ".pts", ".nii"}, inputs...)
	} else if extension(p.to) == ".nii" {
		return usagef("only the built-in and ellipsoid hearts can be written as a label map; give --to a .vtu or .pts file")
	}
	return checkTo(p.to, []string{".vtu", ".pts"}, inputs...)
}

func (p *preparation) write(c *console, result *prepare.Result) (paths []string, err error) {
	h := result.Heart
	dir, name := filepath.Split(p.to)
	outputs := []meshio.Output{{Name: name, Write: result.WriteVTU}}
	switch extension(name) {
	case ".nii":
		outputs[0].Write = func(w io.Writer) error { return writeSimulatedMRI(w, h) }
	case ".pts":
		if outputs, err = meshio.CARPFiles(strings.TrimSuffix(name, filepath.Ext(name)), h, nil, nil); err != nil {
			return nil, toError(p.to, err)
		}
	}
	for _, out := range outputs {
		if err := c.writeTo(dir+out.Name, out.Write); err != nil {
			return nil, err
		}
		paths = append(paths, dir+out.Name)
	}
	return paths, nil
}

// writeSimulatedMRI writes the segmentation that a routine scan of the heart would give. Like most, it lacks the RV's wall.
func writeSimulatedMRI(w io.Writer, h *mesh.Heart) error {
	image := simscan.Cut(h, simscan.UsualMRI).Renumbered(simscan.LV, simscan.Muscle, simscan.RV, 0)
	_, err := w.Write(simscan.NIfTI("simulated by cardiotwin", image))
	return err
}
