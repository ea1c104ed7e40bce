package dev.engineruntime.spring.internal.watch;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.settings.EngineProperties;
import dev.engineruntime.spring.internal.threads.OwnCode;
import dev.engineruntime.spring.internal.threads.StackReader;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys that say what is watched, when it counts as slow or late, and what is adopted. */
public final class WatchSettings {

    /** The value of {@code engine.adopt.kinds} that adopts every kind. */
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
    public static final List<String> WATCH_ONLY_KINDS =
            List.of("executor", "threads", "thread", "timer", "subscription", "async", "connections");

    private final EngineProperties keys;
    private final List<String> excludedKinds;
    private final Patience usual;
    private final Map<String, Patience> bySpelling = new HashMap<>();
    private final List<String> adoptedKinds;
    private final List<String> ownPackages;
    private final List<String> ignoredNames;

    public WatchSettings(EngineProperties keys) {
        this.keys = keys;
        EngineProperties.Watch watch = keys.watch();
        Limits.positive("engine.watch.interval", watch.interval());
        Limits.atLeast("engine.watch.max-threads", watch.maxThreads(), 1);
        checkLastResort("engine.last-resort.dead-after", keys.lastResort().deadAfter());
        checkLastResort("engine.last-resort.hung-after", keys.lastResort().hungAfter());
        usual = patience("engine.watch", new EngineProperties.Work(null, null, false, true));
        watch.work()
                .forEach((id, own) -> bySpelling.put(Spelling.relaxed(id), patience("engine.watch.work." + id, own)));
        adoptedKinds = keys.adopt().namedKinds();
        excludedKinds = watch.excludedKinds();
        ownPackages = watch.ownPackages();
        ignoredNames = watch.ignoredNames();
    }

    /** Whether work of a kind that cannot be adopted is watched. */
    public boolean watches(String kind) {
        return watchesAll() && !excludes(kind);
    }

    public EngineProperties.LastResort lastResort() {
        return keys.lastResort();
    }

    /** Whether {@code must-run} is set for this id. */
    public boolean mustRun(String id) {
        return patienceWith(id).mustRun();
    }

    /** Whether anything is set for this id under {@code engine.watch.work}. */
    public boolean isTuned(String id) {
        return bySpelling.containsKey(Spelling.relaxed(id));
    }

    public Duration slowAfter() {
        return keys.watch().slowAfter();
    }

    int maxThreads() {
        return keys.watch().maxThreads();
    }

    /** Makes a stack reader. The scanned packages and {@code engine.watch.packages} are the application's code. */
    StackReader stackReader(List<String> scanned) {
        return new StackReader(new OwnCode(scanned, ownPackages), ignoredNames);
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

    /** A warning for each name in {@code engine.watch.exclude} that is neither built in nor among the given kinds. */
    List<String> warningsAboutExclusions(Collection<String> otherKinds) {
        if (excludedKinds.isEmpty()) {
            return List.of();
        }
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

    /** The kinds in {@code engine.adopt.kinds}, as the user spelled them. */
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

    private void checkLastResort(String key, @Nullable Duration wait) {
        if (wait != null) {
            Limits.positive(key, wait);
            if (!watchesAll()) {
                throw new InvalidSetting(
                        key,
                        "The last resort acts on watched work, and engine.watch.enabled is false.",
                        "Remove one of the two keys.");
            }
        }
    }

    private Patience patience(String prefix, EngineProperties.Work own) {
        Duration slowAfter = Limits.positive(
                prefix + ".slow-after",
                requireNonNullElse(own.slowAfter(), keys.watch().slowAfter()));
        Duration lateAfter = Limits.positive(
                prefix + ".late-after",
                requireNonNullElse(own.lateAfter(), keys.watch().lateAfter()));
        Duration hungAfter = own.lastResort() ? keys.lastResort().hungAfter() : null;
        Duration hangShowsAfter = hungAfter != null && hungAfter.compareTo(slowAfter) < 0 ? hungAfter : slowAfter;
        return new Patience(slowAfter, lateAfter, hangShowsAfter, own.mustRun(), own.lastResort());
    }

    /**
     * The thresholds and flags that apply to one piece of work.
     *
     * @param hangShowsAfter is {@code slowAfter}, or less where the last resort would act before that
     * @param lastResort whether the last resort counts it
     */
    public record Patience(
            Duration slowAfter, Duration lateAfter, Duration hangShowsAfter, boolean mustRun, boolean lastResort) {}
}
