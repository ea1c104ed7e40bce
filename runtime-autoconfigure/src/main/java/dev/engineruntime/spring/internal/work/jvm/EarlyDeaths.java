package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.spring.internal.threads.ThreadDeaths;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.beans.factory.BeanFactoryInitializer;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ListableBeanFactory;

/** Listens for the deaths of threads from before the application's beans are made, since a constructor may start one. */
public final class EarlyDeaths implements BeanFactoryInitializer<ListableBeanFactory>, DisposableBean {

    private final AtomicBoolean listening = new AtomicBoolean();

    @Override
    public void initialize(ListableBeanFactory beans) {
        WatchSettings settings = beans.getBean(WatchSettings.class);
        if ((settings.watches(HeldThreads.KIND) || settings.watches(HeldTimer.KIND)) && !listening.getAndSet(true)) {
            ThreadDeaths.retain();
        }
    }

    @Override
    public void destroy() {
        if (listening.getAndSet(false)) {
            ThreadDeaths.release();
        }
    }
}
