"""The night sentinel: a supermodel with the clips, a body, a head and a blade."""
