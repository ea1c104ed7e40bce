/** Spring's own jobs: {@code @Scheduled} methods, and the tasks of a {@code SchedulingConfigurer}. */
@NullMarked
package dev.engineruntime.spring.internal.work.scheduled;

import org.jspecify.annotations.NullMarked;
