// An editor opens anybody's repository. Its process is made passive once, so that no setting and no variable can make it
// start a program, use a key or fetch. What would need that gets a stand-in.

let passive = false;

export function becomePassive(): void {
  passive = true;
}

export const isPassive = (): boolean => passive;
