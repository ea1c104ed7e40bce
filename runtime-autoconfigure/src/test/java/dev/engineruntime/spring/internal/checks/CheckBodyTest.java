package dev.engineruntime.spring.internal.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class CheckBodyTest {

    @Property(seed = "5", tries = 20_000)
    void noBodyCrashesTheCheckOrPassesWithoutAStatus(@ForAll("bodies") String body) {
        if (CheckBody.problemWith(body.getBytes(UTF_8)) == null) {
            assertThat(body).contains("\"status\":\"UP\"");
        }
    }

    @Property(seed = "6", tries = 5000)
    void arbitraryBytesAreNeverHealthy(@ForAll byte[] body) {
        assertThat(CheckBody.problemWith(body)).isNotNull();
    }

    @Example
    void theLargestNestingsAndNumbersAreRefusedByTheParsersLimits() {
        assertThat(CheckBody.problemWith("[".repeat(CheckBody.LIMIT).getBytes(UTF_8)))
                .contains("not JSON");
        assertThat(CheckBody.problemWith("9".repeat(CheckBody.LIMIT).getBytes(UTF_8)))
                .contains("not JSON");
    }

    @Example
    void aByteOrderMarkOrUtf16MakesNoDifference() {
        assertThat(CheckBody.problemWith("\ufeff{\"status\":\"Ok\"}".getBytes(UTF_8)))
                .isNull();
        assertThat(CheckBody.problemWith("{\"status\":\"up\"}".getBytes(StandardCharsets.UTF_16)))
                .isNull();
    }

    @Provide
    Arbitrary<String> bodies() {
        return Arbitraries.of(
                        "{",
                        "}",
                        "[",
                        "]",
                        "\"status\":",
                        "\"UP\"",
                        "\"DOWN\"",
                        ",",
                        "null",
                        "1e999999999",
                        "\"",
                        "\\",
                        "\0")
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
    }
}
