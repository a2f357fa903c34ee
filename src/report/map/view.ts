export type Box = [left: number, bottom: number, right: number, top: number];

/** Maps the plane to pixels: x × `scaleX` + `shiftX`, and the same for y, whose scale is negative. */
export interface View {
  width: number;
  height: number;
  scaleX: number;
  scaleY: number;
  shiftX: number;
  shiftY: number;
}

export function screenX(view: View, x: number): number {
  return x * view.scaleX + view.shiftX;
}

export function screenY(view: View, y: number): number {
  return y * view.scaleY + view.shiftY;
}

/** The part of the plane that a view shows, with a margin in pixels. */
export function visibleBox({ width, height, scaleX, scaleY, shiftX, shiftY }: View, margin = 0): Box {
  return [
    (-margin - shiftX) / scaleX,
    (height + margin - shiftY) / scaleY,
    (width + margin - shiftX) / scaleX,
    (-margin - shiftY) / scaleY,
  ];
}

/** Shows all of a box that has some width and height. Unless it may `stretch`, both axes get one scale. */
export function fitView(
  [left, bottom, right, top]: Box,
  width: number,
  height: number,
  stretch: boolean,
  margin = Math.min(56, 0.07 * Math.min(width, height)),
): View {
  let scaleX = (width - 2 * margin) / (right - left);
  let scaleY = (height - 2 * margin) / (top - bottom);
  if (!stretch) scaleX = scaleY = Math.min(scaleX, scaleY);
  const shiftX = width / 2 - (scaleX * (left + right)) / 2;
  const shiftY = height / 2 + (scaleY * (bottom + top)) / 2;
  return { width, height, scaleX, scaleY: -scaleY, shiftX, shiftY };
}

/** Magnifies a view `k` times about its top left corner, and then moves it. */
export function zoomView(view: View, { k, x, y }: { k: number; x: number; y: number }): View {
  const { scaleX, scaleY, shiftX, shiftY } = view;
  return { ...view, scaleX: scaleX * k, scaleY: scaleY * k, shiftX: shiftX * k + x, shiftY: shiftY * k + y };
}
