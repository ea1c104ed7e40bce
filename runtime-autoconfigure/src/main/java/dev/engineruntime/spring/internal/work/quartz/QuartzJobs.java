package dev.engineruntime.spring.internal.work.quartz;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.watch.UnreadableWork;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.quartz.Scheduler;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.StringUtils;

/** The jobs of all Quartz scheduler beans. Ids come from the job class, since job keys may hold customers' data. */
public final class QuartzJobs implements BackgroundWork.Source {

    static final String KIND = "quartz";

    private final ExistingBeans<Scheduler> schedulers;
    private final WatchSettings settings;
    private final Map<Scheduler, WatchedScheduler> watched = new HashMap<>();
    private final Set<String> ids = ConcurrentHashMap.newKeySet();

    public QuartzJobs(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        this.schedulers = new ExistingBeans<>(beans, Scheduler.class);
        this.settings = settings;
    }

    @Override
    public List<BackgroundWork> find() {
        List<BackgroundWork> found = new ArrayList<>();
        Map<String, Scheduler> present = settings.mayNeed(KIND) ? schedulers.get() : Map.of();
        watched.keySet().retainAll(present.values());
        present.forEach((name, scheduler) -> {
            try {
                found.addAll(watched.computeIfAbsent(
                                scheduler,
                                unused -> WatchedScheduler.of(scheduler, settings.interval(), type -> idOf(name, type)))
                        .jobs());
            } catch (RuntimeException | LinkageError fault) {
                found.add(UnreadableWork.because(fault, name, KIND));
            }
        });
        return found;
    }

    private String idOf(String scheduler, Class<?> type) {
        String simple = StringUtils.uncapitalizeAsProperty(type.getSimpleName());
        return Stream.of(simple, type.getName()).filter(ids::add).findFirst().orElse(scheduler + "-" + type.getName());
    }
}
