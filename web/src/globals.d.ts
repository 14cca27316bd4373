/** The worker's script, which bundle.js puts in. */
declare const WORKER_SOURCE: string;

declare module "*.sch" {
  const text: string;
  export default text;
}

declare module "*.ssl" {
  const text: string;
  export default text;
}
declare module "*.scm" {
  const text: string;
  export default text;
}
declare module "*.imp" {
  const text: string;
  export default text;
}
