// Generated from the Rust types by: UPDATE_EXPECT=1 cargo test -p kamin-tools --lib declarations

/**
 * It has the name of its request, unless it is an error.
 */
export type Answer = { "ask": "catalogue", "value": Catalogue } | { "ask": "forms", "value": Forms } | { "ask": "colours", "value": Colours } | { "ask": "parts", "value": ColumnParts | null } | { "ask": "name", "value": string } | { "ask": "headings", "value": Array<Heading> } | { "ask": "results", "value": Results } | { "ask": "offer", "value": Offer | null } | { "ask": "memory", "value": Charts } | { "ask": "move", "value": Scene | null } | { "ask": "history", "value": Array<ThunkEvent> } | { "ask": "exercise", "value": Exercise } | { "ask": "check", "value": Grade } | { "ask": "decode", "value": Decoded } | { error: string, };

export type Catalogue = { dialects: Array<Language>, passes: Array<Passing>, exercises: Array<Exercise>, };

export type Cell = { value: string | null, error: Sentence | null,
/**
 * What a check expected, and what it found.
 */
mismatch: [string, string] | null, help: string | null, holds: string | null, printed: string, };

/**
 * A profile as one picture, and as a panel for each column. The text in its SVG has been escaped.
 */
export type Charts = { svg: string, panels: Array<Panel>, };

export type Check = { call: string, column: string | null, expected: string, found: string | null, isPassed: boolean, problem: Problem | null, };

export type Colour = "comment" | "atom" | "number" | "keyword" | "bracket";

export type Coloured = { range: TextRange, colour: Colour | null, };

export type Colours = { tokens: Array<Coloured>, hasParentheses: boolean, };

export type ColumnParts = { dialect: string, pass: string, scope: string, places: Array<PlaceParts>, };

export type ColumnScene = { state: ColumnState, sentence: string, focus: TextRange | null, form: TextRange, pending: Array<string>,
/**
 * There are none if substitution cannot show the program.
 */
terms: Array<TermLine> | null, output: string, machine: Array<string>,
/**
 * Pieces of SVG whose text has been escaped, as are those of the graph.
 */
diagram: Array<string>, graph: Array<string> | null, };

export type ColumnState = "running" | "waiting" | "done" | "failed";

/**
 * The text of a file, and its dialect.
 */
export type Decoded = { program: string, dialect: string | null, isExercise: boolean, };

/**
 * A column that takes far more of something than another does.
 */
export type Excess = { column: number, of: string, };

export type Exercise = { part: string, name: string, file: string, teaches: string, task: Array<Paragraph>, code: string, hint: string, solution: string, with: Array<string>, };

export type ExerciseFile = { name: string, text: string, };

export type Expression = { range: TextRange, counts: Array<string>, isDimmed: boolean, };

/**
 * What happens to a thunk.
 */
export type Fate = "made" | "demanded" | "reused";

export type Form = { usage: string, help: string, };

export type Forms = { special: Array<Form>, functions: Array<Form>, checks: Array<Form>, library: Array<string>, };

export type Grade = { isPassed: boolean, tally: string, errors: Array<Problem>, checks: Array<Check>, };

export type Heading = { title: string,
/**
 * A sentence, with code between backquotes.
 */
definition: string, };

export type How = "to" | "linked" | "start" | "over" | "out" | "form" | "formAt" | "parting" | "expression" | "machineStep";

/**
 * A program, the names of its columns, and the most steps for each form.
 */
export type Job = { program: string, with: Array<string>, limit: number,
/**
 * Whether to show what happens inside the functions of libraries.
 */
insides: boolean, };

export type Language = { name: string, title: string, summary: string, extension: string, example: string, hasStrategies: boolean, };

export type Mark = { range: TextRange, isWarning: boolean, message: string, help: string | null, };

export type Offer = { dialect: string, errorsHere: number, errorsThere: number, };

export type Panel = { title: string, chart: string, sentences: Array<Sentence>,
/**
 * The step of the machine with the most memory.
 */
peak: number, };

export type Paragraph = { text: string, } | { code: string, } | Trial;

/**
 * A way of passing, with the name that it has in a column's.
 */
export type Passing = { name: string, title: string,
/**
 * A sentence, with code between backquotes.
 */
definition: string, };

export type Piece = { "kind": "text", text: string, } | { "kind": "place", text: string, range: TextRange, } | { "kind": "column", text: string, column: number, } | { "kind": "break" };

export type PlaceParts = { strategy: string,
/**
 * It has none if it is in the program itself.
 */
file: string | null, line: number, column: number, };

/**
 * A step of the stepper, counted from 0 over the whole program.
 */
export type Position = number;

export type Problem = { message: string, help: string | null, };

export type Reason = { pieces: Sentence, experiment: string | null, };

/**
 * What `recorded.js` reads.
 */
export type Recording = { source: string, notice: string | null, start: Position,
/**
 * For each position, the number of its scene in the pool.
 */
scenes: Array<number>, moves: Array<[Array<Position | null>, Array<Position | null>, Position | null, Position | null]>,
/**
 * For each column, the events of each thunk by its number.
 */
histories: Array<{ [key in number]: Array<ThunkEvent> }>, pool: unknown[], };

export type Request = { "ask": "catalogue" } | { "ask": "forms", dialect: string, } | { "ask": "colours", dialect: string, text: string, } | { "ask": "parts", name: string, } | { "ask": "name", parts: ColumnParts, } | { "ask": "headings", program: string, with: Array<string>, } | { "ask": "results", job: Job, } | { "ask": "offer", job: Job, among: Array<string>, } | { "ask": "memory", job: Job, } | { "ask": "move", job: Job, move: Wish, } | { "ask": "history", job: Job, column: number, thunk: number, } | { "ask": "exercise", own: ExerciseFile, } | { "ask": "check", program: string, own: ExerciseFile | null, exercise: string | null, } | { "ask": "decode", name: string, bytes: Array<number>, };

export type Results = { rows: Array<Row>, formsLeftOut: number, marks: Array<Mark>, expressions: Array<Expression>, operands: Array<TextRange>, };

export type Row = { source: string, start: number,
/**
 * The name that it defines, if there is nothing else to show.
 */
defines: string | null, verdict: string, excesses: Array<Excess>, cells: Array<Cell>, work: Array<[string, Array<string>]>, reasons: Array<Reason>, };

/**
 * What `steps.js` shows at one position.
 */
export type Scene = { position: Position, isInCheck: boolean,
/**
 * Whether this form or an earlier one has steps inside a library, which are not counted.
 */
hasHiddenSteps: boolean,
/**
 * How many positions have been found so far, and whether those are all.
 */
known: number, isComplete: boolean, headings: Array<Heading>, columns: Array<ColumnScene>, };

export type Sentence = Array<Piece>;

export type TermLine = {
/**
 * It has none if it is too long.
 */
text: string | null, redex: TextRange | null, };

/**
 * The start and the end of a part of some text, in units of UTF-16, as JavaScript counts.
 */
export type TextRange = [number, number];

export type ThunkEvent = { what: Fate, position: Position, };

export type Trial = { expression: string, view: string, with: Array<string> | null, };

/**
 * Where the stepper is to go, and what it is to draw there.
 */
export type Wish = { how: How, from: Position, column: number,
/**
 * A position, an offset in the text, or a step of the machine.
 */
number: number, showsGraph: boolean, showsForced: boolean, };
