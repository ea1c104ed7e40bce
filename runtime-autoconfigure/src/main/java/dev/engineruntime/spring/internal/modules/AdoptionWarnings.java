package dev.engineruntime.spring.internal.modules;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.settings.ModuleProperties;
import dev.engineruntime.spring.internal.watch.ProcessFault;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import dev.engineruntime.spring.internal.watch.WorkReport;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the settings about work that come to nothing. They are looked at again and again, because work can appear late. */
final class AdoptionWarnings {

    private final Watch watch;
    private final Map<String, ModuleProperties> awaited;
    private final UnaryOperator<String> whyUnmatched;

    /**
     * Makes them for one runtime.
     *
     * @param awaited the entries under {@code engine.modules} that named no module at startup
     */
    AdoptionWarnings(Watch watch, Map<String, ModuleProperties> awaited, UnaryOperator<String> whyUnmatched) {
        this.watch = watch;
        this.awaited = awaited;
        this.whyUnmatched = whyUnmatched;
    }

    /** A library's own kind is known only once its work has been found, so with such a library nothing is refused. */
    static void refuseUnknownKinds(Watch watch) {
        for (String kind : watch.settings().adoptedKinds()) {
            List<String> builtIn = Stream.of(
                            List.of(WatchSettings.ALL), WatchSettings.ADOPTABLE_KINDS, WatchSettings.WATCH_ONLY_KINDS)
                    .flatMap(List::stream)
                    .toList();
            if (builtIn.stream().noneMatch(known -> same(known, kind)) && !watch.hasForeignSources()) {
                throw new InvalidSetting(
                        "engine.adopt.kinds",
                        "'" + Text.message(kind) + "' is no kind of work." + Spelling.suggestion(kind, builtIn),
                        "Use " + WatchSettings.ALL + ", or some of " + String.join(", ", WatchSettings.ADOPTABLE_KINDS)
                                + ".");
            }
        }
    }

    /** What to adopt in place of a bean that is running whatever its work does, or {@code null} for any other bean. */
    static @Nullable String aboutBean(String name, Class<?> type) {
        for (Class<?> level = type; level != null; level = level.getSuperclass()) {
            String kinds = switch (level.getSimpleName()) {
                case "ThreadPoolTaskScheduler", "SimpleAsyncTaskScheduler", "ThreadPoolTaskExecutor" -> "scheduled";
                case "SchedulerFactoryBean" -> "quartz";
                case "KafkaListenerEndpointRegistry" -> "kafka";
                case "RabbitListenerEndpointRegistry" -> "rabbit";
                case "JmsListenerEndpointRegistry" -> "jms";
                case "DefaultListenerContainerRegistry" -> "sqs";
                case "InputBindingLifecycle" -> "binding";
                default -> null;
            };
            if (kinds != null) {
                return "Adopting '" + name
                        + "' proves nothing: it says that it runs even when its work is dead or hangs. Adopt the work in its place, with engine.adopt.kinds="
                        + kinds + ".";
            }
        }
        return null;
    }

    List<String> present() {
        Map<String, WatchedWork> bySpelling = new HashMap<>();
        watch.found().forEach(entry -> bySpelling.put(Spelling.relaxed(entry.id()), entry));
        List<String> warnings = new ArrayList<>();
        awaited.forEach((id, own) -> {
            WatchedWork entry = bySpelling.get(Spelling.relaxed(id));
            if (entry == null || (!entry.isAdopted() && !Boolean.FALSE.equals(own.adopt()))) {
                warnings.add(ModuleDeclaration.keyOf(id) + " is configured, but "
                        + (entry == null ? whyUnmatched.apply(id) : whyNotAdopted(entry)));
            }
        });
        for (String id : watch.settings().tunedIds()) {
            if (!bySpelling.containsKey(Spelling.relaxed(id))
                    && (watch.isSettled() || !watch.settings().watchesAll())) {
                warnings.add("engine.watch.work." + id + " is configured, but there is no such work."
                        + Spelling.suggestion(
                                id, watch.found().stream().map(WatchedWork::id).toList()));
            }
        }
        for (String kind : watch.settings().adoptedKinds()) {
            if (adoptable()
                    .noneMatch(entry -> same(entry.kind(), kind)
                            || (same(WatchSettings.ALL, kind) && !(entry.work() instanceof ProcessFault)))) {
                String why = WatchSettings.WATCH_ONLY_KINDS.stream().anyMatch(other -> same(other, kind))
                        ? (same("executor", kind) ? "executors cannot be adopted." : "that kind can only be watched.")
                        : watch.settings().excludes(kind)
                                ? "engine.watch.exclude leaves it out."
                                : "there is no such work to adopt.";
                warnings.add("engine.adopt.kinds has '" + kind + "', but " + why + insteadAdopt());
            }
        }
        return warnings;
    }

    /** A sentence that names the kinds which this application does have, or nothing. */
    String insteadAdopt() {
        List<String> kinds = adoptable()
                .filter(entry -> !entry.isAdopted() && !(entry.work() instanceof ProcessFault))
                .map(WatchedWork::kind)
                .distinct()
                .sorted()
                .toList();
        return kinds.isEmpty()
                ? ""
                : " What there is can be adopted with engine.adopt.kinds=" + String.join(",", kinds) + ".";
    }

    private String whyNotAdopted(WatchedWork entry) {
        String property = WorkReport.adoptWith(entry);
        return property == null
                ? "this " + entry.kind() + " work can only be watched." + insteadAdopt()
                : "this work is only watched. For its settings to count, add " + property + ".";
    }

    private Stream<WatchedWork> adoptable() {
        return watch.found().stream().filter(entry -> entry.work() instanceof BackgroundWork.Adoptable);
    }

    private static boolean same(String one, String other) {
        return Spelling.relaxed(one).equals(Spelling.relaxed(other));
    }
}
