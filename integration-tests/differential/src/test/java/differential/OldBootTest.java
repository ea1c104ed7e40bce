package differential;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OldBootTest {

    @Test
    void bootThreeGetsOneMessageThatNamesBothVersions() throws Exception {
        Libraries libraries = new Libraries("3.5.16", List.of("starter-web", "starter-actuator")).withStarter();
        Libraries.resolve(Stream.of(libraries));
        try (Jvm jvm = new Jvm("Boot 3.5", libraries, List.of())) {
            assertThat(jvm.exitCode()).isOne();
            assertThat(jvm.log())
                    .containsOnlyOnce("Engine Runtime needs Spring Boot 4.0 or later, and found 3.5.16")
                    .doesNotContain("NoClassDefFoundError", "could not be registered", "Tomcat", "\tat ");
        }
    }
}
