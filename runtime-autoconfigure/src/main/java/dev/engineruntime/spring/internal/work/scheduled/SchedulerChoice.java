package dev.engineruntime.spring.internal.work.scheduled;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.config.TaskManagementConfigUtils;
import org.springframework.scheduling.config.TaskSchedulerRouter;

/** Spring's own choice of a scheduler for each task, made visible. It works in place of Spring's router. */
final class SchedulerChoice extends TaskSchedulerRouter {

    // For a plain executor, the router makes a new scheduler each time, and jobs that share it would not seem to.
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
