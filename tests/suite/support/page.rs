//! Asks the playground's interpreter what its page would.

use kamin_core::Dialect;
use kamin_tools::playground::Playground;
use serde_json::{Value, json};

pub(crate) struct Page {
    playground: Playground,
    job: Value,
}

impl Page {
    pub(crate) fn of(columns: &str, program: &str) -> Self {
        Self::among(kamin::DIALECTS, columns, program)
    }

    pub(crate) fn among(dialects: &'static [Dialect], columns: &str, program: &str) -> Self {
        let columns: Vec<&str> = columns.split(',').collect();
        let job = json!({ "program": program, "with": columns, "limit": 5_000_000 });
        Self { playground: Playground::new(dialects), job }
    }

    pub(crate) fn limit(mut self, steps: u64) -> Self {
        self.job["limit"] = steps.into();
        self
    }

    pub(crate) fn with_insides(mut self) -> Self {
        self.job["insides"] = true.into();
        self
    }

    pub(crate) fn ask(&mut self, what: &str, mut request: Value) -> Value {
        (request["ask"], request["job"]) = (what.into(), self.job.clone());
        let mut answer: Value =
            serde_json::from_str(&self.playground.answer(&request.to_string())).unwrap();
        assert!(answer["error"].is_null(), "{}", answer["error"]);
        answer["value"].take()
    }

    pub(crate) fn go(&mut self, how: &str, number: u64) -> Value {
        self.follow(0, how, number)
    }

    pub(crate) fn follow(&mut self, column: usize, how: &str, number: u64) -> Value {
        let wish = json!({
            "how": how, "from": 0, "column": column, "number": number, "showsGraph": false, "showsForced": false,
        });
        self.ask("move", json!({ "move": wish }))
    }

    pub(crate) fn go_with_graph(&mut self, step: u64) -> Value {
        let wish = json!({
            "how": "to", "from": 0, "column": 0, "number": step, "showsGraph": true, "showsForced": true,
        });
        self.ask("move", json!({ "move": wish }))
    }

    /// The first column at each step, up to `most` of them.
    pub(crate) fn steps(&mut self, most: u64) -> Vec<Step> {
        let scenes = (0..most).map(|step| (step, self.go("to", step)));
        let reached = scenes.take_while(|(step, scene)| scene["position"] == *step);
        reached.map(|(_, scene)| Step::of(&scene["columns"][0])).collect()
    }

    /// The first step whose sentence has `words` in it.
    pub(crate) fn step_saying(&mut self, words: &str) -> Step {
        let steps = self.steps(400);
        let sentences: Vec<String> = steps.iter().map(|step| step.sentence.clone()).collect();
        let found = steps.into_iter().find(|step| step.sentence.contains(words));
        found.unwrap_or_else(|| panic!("no step says {words}: {sentences:#?}"))
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Step {
    pub(crate) sentence: String,
    pub(crate) svg: String,
    pub(crate) terms: Value,
}

impl Step {
    pub(crate) fn of(column: &Value) -> Self {
        let pieces = column["diagram"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
        let (sentence, terms) =
            (column["sentence"].as_str().unwrap().to_owned(), column["terms"].clone());
        Self { sentence, svg: a_line_a_box(&pieces.collect::<Vec<_>>().join("\n")), terms }
    }

    pub(crate) fn boxes(&self) -> Vec<String> {
        boxes(&self.svg)
    }
}

/// The words in each box of a picture: first the stack from the top, and then the rows.
pub(crate) fn boxes(svg: &str) -> Vec<String> {
    let words = |line: &str| {
        let texts = line.split("<text").skip(1).map(|text| text.split_once('>').unwrap().1);
        let texts = texts.map(|text| text.split("</text>").next().unwrap().trim());
        texts.collect::<Vec<_>>().join(" ").replace("<tspan>", "").replace("</tspan>", "")
    };
    a_line_a_box(svg)
        .lines()
        .filter(|line| line.contains("transform='translate"))
        .map(words)
        .collect()
}

fn a_line_a_box(svg: &str) -> String {
    svg.replace(")'>\n", ")'>")
}
