package dev.engineruntime.spring.internal.work.scheduled;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.config.TaskManagementConfigUtils;
import org.springframework.scheduling.config.TaskSchedulerRouter;

/** Exposes which scheduler Spring's router would choose for a task, and is used in place of that router. */
final class SchedulerChoice extends TaskSchedulerRouter {

    // Cached, as the router wraps a plain executor anew each time, which would hide that jobs share its threads.
    private final Map<String, TaskScheduler> byQualifier = new ConcurrentHashMap<>();

    SchedulerChoice(ConfigurableListableBeanFactory beans) {
        setBeanName(TaskManagementConfigUtils.SCHEDULED_ANNOTATION_PROCESSOR_BEAN_NAME);
        setBeanFactory(beans);
    }

    TaskScheduler forTask(Runnable task) {
        return determineTargetScheduler(task);
    }

    @Override
    protected TaskScheduler determineQualifiedScheduler(String qualifier) {
        TaskScheduler found = super.determineQualifiedScheduler(qualifier);
        return requireNonNullElse(byQualifier.putIfAbsent(qualifier, found), found);
    }
}
