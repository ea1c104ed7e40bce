package dev.engineruntime.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.internal.settings.ModuleProperties;
import org.junit.jupiter.api.Test;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;

class EngineRuntimeHintsTest {
    @Test
    void theRuntimeHintsCoverTheKeysAndThePage() {
        RuntimeHints hints = new RuntimeHints();
        new EngineRuntimeHints().registerHints(hints, getClass().getClassLoader());
        assertThat(RuntimeHintsPredicates.reflection().onType(ModuleProperties.Backoff.class))
                .accepts(hints);
        assertThat(RuntimeHintsPredicates.resource().forResource("dev/engineruntime/spring/internal/endpoint/page.css"))
                .accepts(hints);
    }
}
