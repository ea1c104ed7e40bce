package dev.engineruntime.spring.internal.adopt;

import dev.engineruntime.spring.BackgroundWork;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.springframework.beans.factory.BeanNameAware;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.Lifecycle;
import org.springframework.context.SmartLifecycle;

/** Knows whether the context is running, as the last bean to start and the first to stop, so that its stops are no failures. */
public final class Adoptions implements SmartLifecycle, BeanNameAware {

    private final ConfigurableListableBeanFactory beans;
    private final List<LifecycleBean> plainBeans = new CopyOnWriteArrayList<>();
    private String ownName = "";
    private volatile boolean running;

    public Adoptions(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    /** Makes the context count as stopped before Spring stops this bean. */
    public void stopBefore(String name) {
        // Within one phase, Spring stops dependents first. For a plain Lifecycle bean the link would also start it.
        if (beans.getBean(name) instanceof SmartLifecycle) {
            beans.registerDependentBean(name, ownName);
        }
    }

    /** The work of a {@code Lifecycle} bean that is of no kind which the engine knows. */
    public BackgroundWork plainBean(String name) {
        return plainBean(name, () -> false);
    }

    /** The same view of a bean that is started and stopped by other work, which says when it is meant to be down. */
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
