package dev.engineruntime.spring.internal.adopt;

import java.util.concurrent.CountDownLatch;
import org.springframework.context.Lifecycle;
import org.springframework.context.SmartLifecycle;

/** Something that Spring runs, as the engine needs to see it. */
public interface Adoptee {

    Sighting look();

    void start();

    void stop() throws InterruptedException;

    /** What a look shows. */
    enum Sighting {
        RUNNING,
        /** It runs, and is reconnecting by itself. */
        RECOVERING,
        /** It does not run, and cannot say why. That is a failure if it ran before. */
        NOT_RUNNING,
        /** It has not been started, or was stopped on purpose. */
        OFF,
        DEAD
    }

    /** Any {@code Lifecycle} bean. */
    record OfBean(Lifecycle bean) implements Adoptee {

        @Override
        public Sighting look() {
            return bean.isRunning() ? Sighting.RUNNING : Sighting.NOT_RUNNING;
        }

        @Override
        public void start() {
            bean.start();
        }

        // Some beans support only the stop with a callback, and it is the one that says when they are done.
        @Override
        public void stop() throws InterruptedException {
            if (bean.isRunning() && bean instanceof SmartLifecycle smart) {
                CountDownLatch stopped = new CountDownLatch(1);
                smart.stop(stopped::countDown);
                stopped.await();
            } else {
                bean.stop();
            }
        }
    }
}
