package dev.engineruntime.spring.internal.work.jvm;

import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.threads.OwnCode;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.springframework.aop.SpringProxy;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Decides which beans are looked through. All get a look now and then, and those that hold work get one each time. */
final class OwnBeans {

    /** Looks through all beans take at most this share of the time, unless that would leave them over a minute apart. */
    private static final int PAUSES_BETWEEN_LOOKS = 4000;

    private static final long LONGEST_PAUSE = TimeUnit.MINUTES.toNanos(1);

    private final ConfigurableListableBeanFactory beans;
    private final OwnCode ownCode;
    private final Set<Object> singletons = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Map<String, Object> holders = new LinkedHashMap<>();
    private long nextFullLook = System.nanoTime();
    private long lastFullLookTook;

    OwnBeans(ConfigurableListableBeanFactory beans, OwnCode ownCode) {
        this.beans = beans;
        this.ownCode = ownCode;
    }

    List<Held> look(boolean atAll) {
        long began = System.nanoTime();
        if (!atAll && began - nextFullLook < 0) {
            BeanFields fields = new BeanFields(ownCode, singletons);
            holders.forEach(fields::lookThrough);
            return fields.found();
        }
        Map<String, Object> own = listAgain();
        BeanFields fields = new BeanFields(ownCode, singletons);
        own.entrySet()
                .removeIf(bean ->
                        !fields.lookThrough(bean.getKey(), bean.getValue()) && !holders.containsKey(bean.getKey()));
        holders.clear();
        holders.putAll(own);
        // One slow look may be a collection's doing, or the loading of classes.
        long took = System.nanoTime() - began;
        nextFullLook = began + Math.min(LONGEST_PAUSE, PAUSES_BETWEEN_LOOKS * Math.min(took, lastFullLookTook));
        lastFullLookTook = took;
        return fields.found();
    }

    private Map<String, Object> listAgain() {
        Map<String, Object> own = new LinkedHashMap<>();
        singletons.clear();
        for (String name : beans.getSingletonNames()) {
            Object bean = beans.isCurrentlyInCreation(name) ? null : beans.getSingleton(name);
            boolean mayCount = bean != null && (bean instanceof SpringProxy || counts(bean));
            Object target = mayCount ? ExistingBeans.targetOf(bean) : null;
            if (target != null && counts(target) && singletons.add(target)) {
                own.put(name, target);
            }
            singletons.add(bean);
            singletons.add(target);
        }
        return own;
    }

    private boolean counts(Object bean) {
        return ownCode.includes(bean.getClass().getName()) || BeanFields.isWorkItself(bean);
    }
}
