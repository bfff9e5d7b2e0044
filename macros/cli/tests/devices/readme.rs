//! The README's two terminals.

use dtdl_tests::trials;
use libtest_mimic::Trial;

use crate::command::{ROOT, Shell};

pub(crate) fn trials() -> Vec<Trial> {
    trials![the_commands_print_what_the_readme_shows]
}

async fn the_commands_print_what_the_readme_shows() {
    let readme = std::fs::read_to_string(format!("{ROOT}/README.md")).unwrap();
    let blocks = readme.split("```console\n").skip(1).filter_map(|it| it.split("```").next());
    let mut steps = blocks
        .flat_map(|block| block.split("$ dtdl ").skip(1))
        .map(|it| it.split_once('\n').unwrap());

    let mut shell = Shell::bare();
    ROOT.clone_into(&mut shell.folder);
    let (serve, shown) = steps.next().unwrap();
    let (_server, url) =
        shell.serve(&format!("{} --port 0", serve.strip_prefix("serve ").unwrap())).await;
    assert_eq!(url.rsplit_once(':').unwrap().0, shown.rsplit_once(':').unwrap().0);

    let (shell, mut verbs) = (shell.with("DTDL_BROKER", &url), Vec::new());
    for (line, shown) in steps {
        assert_eq!(shell.output(line).await, shown.trim_end(), "{line}");
        verbs.extend(line.split(' ').next());
    }
    assert_eq!(verbs, ["write", "read", "watch"]);
}
