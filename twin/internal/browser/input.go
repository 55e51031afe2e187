package browser

import (
	"fmt"
	"strings"
)

// Point is a place in the window, in CSS pixels.
type Point struct{ X, Y float64 }

// Moved returns the point so far to the right and down.
func (at Point) Moved(x, y float64) Point { return Point{at.X + x, at.Y + y} }

// Middle scrolls the element that a JavaScript expression gives into the window, and returns its middle.
func (p *Page) Middle(element string) Point {
	p.t.Helper()
	return Value[Point](p, `((e) => { e.scrollIntoView({block: "nearest"}); const b = e.getBoundingClientRect();
		return {x: b.x + b.width / 2, y: b.y + b.height / 2}; })(`+element+`)`)
}

func (p *Page) mouse(kind string, at Point, more string) {
	p.t.Helper()
	p.Call("Input.dispatchMouseEvent", `{"type":%q,"x":%g,"y":%g,%s}`, kind, at.X, at.Y, more)
}

// Hover moves the mouse.
func (p *Page) Hover(at Point) { p.mouse("mouseMoved", at, `"buttons":0`) }

// Wheel turns the mouse's wheel by so many pixels downward.
func (p *Page) Wheel(at Point, pixels int) {
	p.mouse("mouseWheel", at, fmt.Sprintf(`"deltaX":0,"deltaY":%d`, pixels))
}

// Drag presses the mouse's button at the first point, and lets go at the last. With one point it is a click.
func (p *Page) Drag(path ...Point) {
	const button = `"button":"left","clickCount":1`
	p.mouse("mousePressed", path[0], button)
	for _, at := range path[1:] {
		p.mouse("mouseMoved", at, button+`,"buttons":1`)
	}
	p.mouse("mouseReleased", path[len(path)-1], button)
}

// Swipe puts fingers down, moves each to its place in to, and lifts them.
func (p *Page) Swipe(from, to []Point) {
	touch := func(kind string, fingers []Point) {
		var list []string
		for id, at := range fingers {
			list = append(list, fmt.Sprintf(`{"id":%d,"x":%g,"y":%g}`, id, at.X, at.Y))
		}
		p.Call("Input.dispatchTouchEvent", `{"type":%q,"touchPoints":[%s]}`, kind, strings.Join(list, ","))
	}
	touch("touchStart", from)
	touch("touchMove", to)
	touch("touchEnd", nil)
}

// Press presses a key, named as in a KeyboardEvent.
func (p *Page) Press(key string) {
	for _, kind := range []string{"keyDown", "keyUp"} {
		p.Call("Input.dispatchKeyEvent", `{"type":%q,"key":%q}`, kind, key)
	}
}
