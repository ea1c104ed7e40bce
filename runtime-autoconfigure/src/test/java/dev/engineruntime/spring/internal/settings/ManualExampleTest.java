package dev.engineruntime.spring.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The worked example of the manual is what the engine does. */
class ManualExampleTest extends AppFixture {

    @Test
    void theEscalationGoesAsItsTimelineSays() throws IOException {
        String section = Files.readString(Path.of("../docs/supervision.md"))
                .split("### An escalation on a timeline")[1]
                .split("\n## ")[0];
        App app = clocked(section.split("```(yaml)?")[1], "reader", "writer").start();
        List<String[]> rows = section.lines()
                .filter(line -> line.matches("\\| \\d+ s .*"))
                .map(line -> line.split(" ?\\| ?"))
                .toList();
        assertThat(rows).hasSize(6);

        for (String[] row : rows) {
            List<String> stopped = List.of(row[3].replace("`", "").split(", "));
            List<String> started = new ArrayList<>(stopped);
            Collections.reverse(started);
            String restart =
                    row[4].equals("Never") ? "" : " " + row[4].replaceAll("\\D", "") + ":+" + String.join("+", started);

            assertThat(traceOver(10, () -> crash("reader")))
                    .as(row[1])
                    .isEqualTo("0:-" + String.join("-", stopped) + restart);
            assertThat(app.runtime().status().live()).as(row[1]).isEqualTo(row[5].equals("up"));
        }
        assertThat(app.module("writer").state()).isEqualTo(ModuleState.QUARANTINED);
    }
}
