// A control that has been pressed often gives way to another: Allow to the next request's, Send to Stop, a menu's item
// to whatever is under it. The second half of a double click, or a key that is held, must not press that one.

/** The usual limit of a double click. */
export const REPEAT_MS = 500

const CONTROLS = 'button, a[href], summary, [role=button], [role=menuitem], [role=option]'
const PRESSES = ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click']

export function guardAgainstRepeats(): void {
  guardPointer()
  guardKeys()
}

function controlAt(target: EventTarget | null): Element | null {
  return target instanceof Element ? target.closest(CONTROLS) : null
}

function swallow(event: Event): void {
  event.preventDefault()
  event.stopImmediatePropagation()
}

/**
 * The place of a click is covered for a moment. The browser's own count of clicks is not enough: menus and dialogs act
 * on pointer events, which do not carry it, and a finger's taps are seldom counted.
 */
function guardPointer(): void {
  const cover = document.createElement('div')
  cover.className = 'pointer-events-auto fixed z-2147483647 size-4 -translate-1/2 pointer-coarse:size-10'
  let timer: number | undefined
  const onClick = (event: MouseEvent): void => {
    const control = controlAt(event.target)
    if (!control || event.detail === 0) return
    if (event.detail > 1) swallow(event)
    const { cursor } = getComputedStyle(control)
    Object.assign(cover.style, { left: `${event.clientX}px`, top: `${event.clientY}px`, cursor })
    document.body.append(cover)
    clearTimeout(timer)
    timer = window.setTimeout(() => cover.remove(), REPEAT_MS)
  }
  for (const type of PRESSES) addEventListener(type, (event) => event.target === cover && swallow(event), true)
  addEventListener('click', onClick, true)
  cover.addEventListener('wheel', () => cover.remove(), { passive: true })
}

/** Enter and Space press a control once, and only one that can be seen. Any other input ends a run of presses. */
function guardKeys(): void {
  let pressedAt = Number.NEGATIVE_INFINITY
  const endRun = (): void => {
    pressedAt = Number.NEGATIVE_INFINITY
  }
  const onKey = (event: KeyboardEvent): void => {
    const { key, target, timeStamp } = event
    const control = controlAt(target)
    const isPress = key === 'Enter' ? control || !event.shiftKey : key === ' ' && control
    if (!isPress || event.isComposing || !(target instanceof Element)) {
      if (!event.repeat) endRun()
      return
    }
    const isRepeat = event.repeat || timeStamp - pressedAt < REPEAT_MS
    const presses = control !== null || target.matches('input')
    if (presses) pressedAt = timeStamp
    if (isRepeat) swallow(event)
    else if (presses && !isInView(target)) {
      swallow(event)
      target.scrollIntoView({ block: 'nearest', inline: 'nearest' })
    }
  }
  addEventListener('keydown', onKey, true)
  for (const type of ['input', 'pointerdown']) addEventListener(type, endRun, true)
}

/** Whether any of it is within the window and every box that scrolls it. */
function isInView(element: Element): boolean {
  const { top, right, bottom, left } = element.getBoundingClientRect()
  const meets = (box: DOMRect): boolean => bottom > box.top && top < box.bottom && right > box.left && left < box.right
  for (let outer = element.parentElement; outer && outer !== document.body; outer = outer.parentElement) {
    if (/auto|scroll/.test(getComputedStyle(outer).overflow) && !meets(outer.getBoundingClientRect())) return false
  }
  return meets(new DOMRect(0, 0, innerWidth, innerHeight))
}
