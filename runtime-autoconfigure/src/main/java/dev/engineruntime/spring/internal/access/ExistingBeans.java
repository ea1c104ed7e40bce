package dev.engineruntime.spring.internal.access;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.scope.ScopedProxyFactoryBean;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** The singletons of one type that exist now, without their proxies. It never makes a bean, and leaves out mocks. */
public final class ExistingBeans<T> {
    private final ConfigurableListableBeanFactory beans;
    private final Class<T> type;

    @GuardedBy("this")
    private int countAtLastSearch = -1;

    @GuardedBy("this")
    private String[] names = {};

    public ExistingBeans(ConfigurableListableBeanFactory beans, Class<T> type) {
        this.beans = beans;
        this.type = type;
    }

    /** The object behind any proxies, or {@code null} for a mock and for a proxy with no fixed target. */
    public static @Nullable Object targetOf(@Nullable Object bean) {
        if (bean == null || Mocks.isMock(bean)) {
            return null;
        }
        return bean instanceof Advised ? targetOf(AopProxyUtils.getSingletonTarget(bean)) : bean;
    }

    /** By bean name. */
    public Map<String, T> get() {
        Map<String, T> present = new LinkedHashMap<>();
        for (String name : names()) {
            Object bean = existing(name);
            Object target = targetOf(bean);
            if (target != null && type.isInstance(bean)) {
                present.put(
                        BeanFactoryUtils.transformedBeanName(name), type.cast(type.isInstance(target) ? target : bean));
            }
        }
        return present;
    }

    /** The names of scoped proxies, such as those of the refresh scope. Any call on one may make its bean. */
    public List<String> scoped() {
        return Stream.of(names())
                .filter(name -> beans.getSingleton(name) instanceof ScopedProxyFactoryBean)
                .toList();
    }

    private synchronized String[] names() {
        int count = beans.getSingletonCount();
        if (count != countAtLastSearch) {
            names = beans.getBeanNamesForType(type, false, false);
            countAtLastSearch = count;
        }
        return names;
    }

    private @Nullable Object existing(String name) {
        String plainName = BeanFactoryUtils.transformedBeanName(name);
        Object singleton = beans.isCurrentlyInCreation(plainName) ? null : beans.getSingleton(plainName);
        if (!(singleton instanceof FactoryBean<?>) || !plainName.equals(name)) {
            return singleton;
        }
        // Spring's own factories have made their object by now. The application's may make it only when asked.
        if (singleton.getClass().getName().startsWith("org.springframework.") && !Mocks.isMock(singleton)) {
            return beans.getBean(name);
        }
        Map<?, ?> products = PrivateMember.FACTORY_BEAN_PRODUCTS.read(beans, Map.class);
        return products == null ? null : products.get(name);
    }
}
