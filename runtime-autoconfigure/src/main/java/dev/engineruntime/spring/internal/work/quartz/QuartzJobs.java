package dev.engineruntime.spring.internal.work.quartz;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.watch.Singletons;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.quartz.Scheduler;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.StringUtils;

/** The jobs of every Quartz scheduler among the beans. Their keys may hold customers' data, so they go by their class. */
public final class QuartzJobs implements BackgroundWork.Source {

    static final String KIND = "quartz";

    private final Singletons<Scheduler> schedulers;
    private final WatchSettings settings;
    private final Map<Scheduler, WatchedScheduler> watched = new HashMap<>();
    private final Set<String> ids = ConcurrentHashMap.newKeySet();

    public QuartzJobs(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        this.schedulers = new Singletons<>(beans, Scheduler.class);
        this.settings = settings;
    }

    @Override
    public Collection<? extends BackgroundWork> find() {
        List<QuartzJob> found = new ArrayList<>();
        if (settings.mayNeed(KIND)) {
            schedulers
                    .get()
                    .forEach((name, scheduler) -> found.addAll(watched.computeIfAbsent(
                                    scheduler,
                                    unused -> WatchedScheduler.of(
                                            scheduler, settings.interval(), type -> idOf(name, type)))
                            .jobs()));
        }
        return found;
    }

    private String idOf(String scheduler, Class<?> type) {
        String simple = StringUtils.uncapitalizeAsProperty(type.getSimpleName());
        return Stream.of(simple, type.getName()).filter(ids::add).findFirst().orElse(scheduler + "-" + type.getName());
    }
}
