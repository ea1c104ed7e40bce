package dev.engineruntime.spring.internal.settings;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.access.PrivateMember;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warnings that come and go, as about routes and watched work, for the log and the diagnostics. */
public final class ChangingWarnings {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);

    @GuardedBy("this")
    private final Map<String, List<String>> byTopic = new LinkedHashMap<>();

    /** Replaces the warnings on a topic, and logs those that are new. */
    public synchronized void set(String topic, List<String> warnings) {
        List<String> known = byTopic.getOrDefault(topic, List.of());
        for (String warning : warnings) {
            if (!known.contains(warning)) {
                log.warn("{}", Text.oneLine(warning));
            }
        }
        byTopic.put(topic, List.copyOf(warnings));
    }

    public synchronized List<String> all() {
        return Stream.concat(byTopic.values().stream().flatMap(List::stream), PrivateMember.warnings().stream())
                .toList();
    }
}
