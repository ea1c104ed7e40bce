package dev.engineruntime.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A committed list of what users may rely on. A line that goes missing is a breaking change. */
public final class Baseline {

    private Baseline() {}

    public static void check(String name, Stream<String> facts) throws IOException {
        Set<String> present = facts.collect(Collectors.toCollection(TreeSet::new));
        Path actual =
                Files.write(Files.createDirectories(Path.of("target/baseline")).resolve(name), present);
        List<String> promised = Files.readAllLines(Path.of("../.ci/baseline", name));
        assertThat(promised.stream().filter(fact -> !present.contains(fact)))
                .as("BREAKING: in the baseline %s, and gone from the code", name)
                .isEmpty();
        assertThat(present.stream().filter(fact -> !promised.contains(fact)))
                .as("New and permanent once released. If that is meant, copy %s to .ci/baseline", actual)
                .isEmpty();
    }
}
