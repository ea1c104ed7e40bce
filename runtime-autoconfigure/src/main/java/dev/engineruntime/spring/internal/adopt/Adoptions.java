package dev.engineruntime.spring.internal.adopt;

import dev.engineruntime.spring.BackgroundWork;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.springframework.beans.factory.BeanNameAware;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.Lifecycle;
import org.springframework.context.SmartLifecycle;

/** Starts last and stops first, so that work which Spring itself stops is not taken for failed. */
public final class Adoptions implements SmartLifecycle, BeanNameAware {

    private final ConfigurableListableBeanFactory beans;
    private final List<LifecycleBean> plainBeans = new CopyOnWriteArrayList<>();
    private String ownName = "";
    private volatile boolean running;

    public Adoptions(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    /** Has Spring stop this bean before the named one, so that the named one's stop is not taken for a failure. */
    public void stopBefore(String name) {
        // Within a phase, Spring stops dependents first. A plain Lifecycle gets no link, as Spring would start it too.
        if (beans.getBean(name) instanceof SmartLifecycle) {
            beans.registerDependentBean(name, ownName);
        }
    }

    /** Wraps a {@code Lifecycle} bean as work, for a bean that none of the built-in sources recognises. */
    public BackgroundWork plainBean(String name) {
        return plainBean(name, () -> false);
    }

    /** Wraps a bean that other work starts and stops. It is not reported dead while {@code meantToBeDown} holds. */
    public BackgroundWork plainBean(String name, BooleanSupplier meantToBeDown) {
        LifecycleBean work = new LifecycleBean(
                name, beans.getBean(name, Lifecycle.class), () -> running && !meantToBeDown.getAsBoolean());
        plainBeans.add(work);
        return work;
    }

    @Override
    public void setBeanName(String name) {
        ownName = name;
    }

    @Override
    public void start() {
        plainBeans.forEach(LifecycleBean::contextStarted);
        running = true;
    }

    @Override
    public void stop() {
        running = false;
    }

    @Override
    public boolean isRunning() {
        return running;
    }
}
