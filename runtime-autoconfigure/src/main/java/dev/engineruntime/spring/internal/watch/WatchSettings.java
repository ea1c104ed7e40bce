package dev.engineruntime.spring.internal.watch;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.settings.EngineProperties;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The keys that say what is watched, when it counts as slow or late, and what is adopted. */
public final class WatchSettings {

    /** In {@code engine.adopt.kinds}. */
    public static final String ALL = "all";

    public static final List<String> ADOPTABLE_KINDS = List.of(
            "scheduled",
            "quartz",
            "deadlocks",
            "kafka",
            "kafka-streams",
            "rabbit",
            "jms",
            "redis",
            "sqs",
            "binding",
            "mqtt");
    public static final List<String> WATCH_ONLY_KINDS = List.of("executor");

    private final EngineProperties keys;
    private final List<String> excludedKinds;
    private final Patience usual;
    private final Map<String, Patience> bySpelling = new HashMap<>();
    private final List<String> adoptedKinds;

    public WatchSettings(EngineProperties keys) {
        this.keys = keys;
        EngineProperties.Watch watch = keys.watch();
        Limits.positive("engine.watch.interval", watch.interval());
        usual = Patience.checked("engine.watch", watch.slowAfter(), watch.lateAfter());
        watch.work()
                .forEach((id, own) -> bySpelling.put(
                        Spelling.relaxed(id),
                        Patience.checked(
                                "engine.watch.work." + id,
                                requireNonNullElse(own.slowAfter(), usual.slowAfter()),
                                requireNonNullElse(own.lateAfter(), usual.lateAfter()))));
        adoptedKinds = keys.adopt().namedKinds();
        excludedKinds = watch.excludedKinds();
    }

    /** Whether work that is not adopted is watched. */
    public boolean watchesAll() {
        return keys.watch().enabled();
    }

    public Duration interval() {
        return keys.watch().interval();
    }

    /** Whether work of this kind may be watched or adopted. If not, its library must be left untouched. */
    public boolean mayNeed(String kind) {
        boolean asListener = adoptsListeners() && (kind.equals("kafka") || kind.equals("jms"));
        return !excludes(kind) && (watchesAll() || asListener || adoptsKind(kind) || adoptsKind(ALL) || adoptsById());
    }

    public boolean excludes(String kind) {
        return names(excludedKinds, kind);
    }

    /** One for each name in {@code engine.watch.exclude} that is neither built in nor among the given kinds. */
    List<String> warningsAboutExclusions(Collection<String> otherKinds) {
        List<String> known = Stream.of(ADOPTABLE_KINDS, WATCH_ONLY_KINDS, otherKinds)
                .flatMap(Collection::stream)
                .distinct()
                .sorted()
                .toList();
        return excludedKinds.stream()
                .filter(kind -> !names(known, kind))
                .map(kind -> "engine.watch.exclude has '" + Text.message(kind) + "', which is no kind of work."
                        + Spelling.suggestion(kind, known) + " The kinds are " + String.join(", ", known) + ".")
                .toList();
    }

    /** Whether any work at all may be watched or adopted. */
    public boolean mayNeedAny() {
        return watchesAll() || !adoptedKinds.isEmpty() || keys.adopt().listeners() || adoptsById();
    }

    /** Whether {@code engine.adopt.listeners} is on. */
    public boolean adoptsListeners() {
        return keys.adopt().listeners();
    }

    /** As they were written. */
    public List<String> adoptedKinds() {
        return adoptedKinds;
    }

    public boolean adoptsKind(String kind) {
        return names(adoptedKinds, kind);
    }

    /** The ids under {@code engine.watch.work}. */
    public Set<String> tunedIds() {
        return keys.watch().work().keySet();
    }

    Patience patienceWith(String id) {
        return bySpelling.isEmpty() ? usual : bySpelling.getOrDefault(Spelling.relaxed(id), usual);
    }

    private static boolean names(List<String> kinds, String kind) {
        return !kinds.isEmpty()
                && kinds.stream().anyMatch(named -> Spelling.relaxed(named).equals(Spelling.relaxed(kind)));
    }

    private boolean adoptsById() {
        return keys.modules().values().stream()
                .anyMatch(entry -> Boolean.TRUE.equals(
                        entry.adopt() != null ? entry.adopt() : keys.defaults().adopt()));
    }

    /** How long a run may last, and how long it may be overdue. */
    public record Patience(Duration slowAfter, Duration lateAfter) {

        static Patience checked(String prefix, Duration slowAfter, Duration lateAfter) {
            return new Patience(
                    Limits.positive(prefix + ".slow-after", slowAfter),
                    Limits.positive(prefix + ".late-after", lateAfter));
        }
    }
}
