package dev.engineruntime.spring.internal.context;

import org.springframework.boot.ExitCodeEvent;
import org.springframework.context.ConfigurableApplicationContext;

/** How a {@code shutdown} escalation ends the process. */
@FunctionalInterface
public interface ApplicationExit {

    /** EX_SOFTWARE in sysexits.h. */
    int CODE = 70;

    void exit(int code);

    /** Runs on a thread of its own: {@code System.exit} on one that the shutdown waits for would deadlock. */
    default void closeAndExit(ConfigurableApplicationContext context) {
        try {
            if (context.isActive() && context.isRunning()) {
                context.publishEvent(new ExitCodeEvent(context, CODE));
            }
        } finally {
            context.close();
            exit(CODE);
        }
    }
}
