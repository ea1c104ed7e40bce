package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.spring.internal.threads.OwnCode;
import java.util.List;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Lets a benchmark reach the look through beans, which is private to this package. */
public final class FullLook {

    private FullLook() {}

    /** Returns how many threads, pools, timers and subscriptions it has found. */
    public static int through(ConfigurableListableBeanFactory beans, String ownPackage) {
        return new OwnBeans(beans, new OwnCode(List.of(ownPackage), List.of()))
                .look(true)
                .size();
    }
}
